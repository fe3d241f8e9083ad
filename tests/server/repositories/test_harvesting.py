import gzip
import subprocess
import threading
import time

import pytest

from tests.harness import COMMAND, environment, eventually, serving
from tests.server.repositories.library import found, oai_answer, providing, record
from usefor import InvalidInputError, LimitError, PermissionDeniedError, UnavailableError
from usefor_server.repositories import provider as provider_module
from usefor_server.services.repositories import harvest_when_due


@pytest.fixture
def provider(monkeypatch):
    monkeypatch.setattr(provider_module, "FIRST_WAIT_SECONDS", 0.001)
    with providing() as provider:
        yield provider


def harvest(services, url="", **options):
    return services.HarvestRecords(repository="r", url=url, **options).report


def on_page(number, *answers):
    """Gives these answers, one each time, to requests for that page."""
    left = list(answers)
    return lambda query: (
        left.pop(0) if left and query.get("resumptionToken", "").startswith(str(2 * number - 2)) else None
    )


def test_later_runs_ask_only_for_what_has_changed(services, provider):
    assert harvest(services, provider.url, thesaurus="energy").added_count == 5
    assert record(services, "oai:x:3").provider == provider.url
    assert harvest(services).added_count == 0  # noRecordsMatch
    assert provider.listings[-1]["from"] == "2020-06-01"

    provider.records |= {"oai:x:1": ("Rivers", "2020-07-01", []), "oai:x:2": (None, "2020-07-01", [])}
    provider.granularity = "YYYY-MM-DDThh:mm:ssZ"
    report = harvest(services)
    assert (report.updated_count, report.deleted_count, report.repository.record_count) == (1, 1, 4)
    assert provider.listings[-1]["from"] == "2020-06-01T12:00:00Z"
    assert found(services, concepts="Rivers") == ["oai:x:1"]
    assert harvest(services, full=True).unchanged_count == 5


def test_a_set_can_be_named_or_pasted(services, provider):
    assert harvest(services, provider.url, set="odd").added_count == 2
    assert harvest(services, f"{provider.url}?verb=ListRecords&metadataPrefix=oai_dc&set=even").added_count == 3
    services.RemoveHarvestSource(repository="r", url=provider.url, set="odd")
    [repository] = services.ListRepositories().repositories
    assert ([source.set for source in repository.sources], repository.record_count) == (["even"], 5)


def test_it_waits_as_long_as_it_is_told_to(services, provider, monkeypatch):
    waits = []
    monkeypatch.setattr(provider_module, "_sleep", waits.append)
    later = time.strftime("%a, %d %b %Y %H:%M:%S GMT", time.gmtime(time.time() + 300))
    provider.interfere = on_page(2, (503, {"Retry-After": 7}, b""), (503, {"Retry-After": later}, b""))
    assert harvest(services, provider.url).added_count == 5
    assert waits == [7, pytest.approx(300, abs=60)]


@pytest.mark.parametrize(
    ("answers", "error", "message"),
    [
        ([(503, {}, b"")] * 5, UnavailableError, "503"),
        ([(503, {"Retry-After": 86_400}, b"")], UnavailableError, "asks for a wait"),
        ([(200, {}, oai_answer("<ListRecords>")[:-5])], UnavailableError, "cut short"),
        ([(200, {}, b'<!DOCTYPE x [<!ENTITY a "b">]>' + oai_answer(""))], InvalidInputError, "entities"),
        ([(200, {"Content-Encoding": "gzip"}, gzip.compress(b" " * 2**21))], LimitError, "past the limit"),
    ],
)
def test_a_failed_run_goes_on_where_it_stopped(services, provider, monkeypatch, answers, error, message):
    monkeypatch.setattr(provider_module, "MAX_PAGE_BYTES", 2**20)
    provider.interfere = on_page(2, *answers)
    with pytest.raises(error, match=f"{message}.* 2 records that did arrive"):
        harvest(services, provider.url)
    [source] = services.ListRepositories().repositories[0].sources
    assert source.unfinished
    assert message in source.error

    provider.now = "2020-09-09T00:00:00Z"
    report = harvest(services)
    assert (report.added_count, report.unchanged_count, report.repository.sources[0].error) == (3, 0, "")
    harvest(services)
    assert provider.listings[-1]["from"] == "2020-06-01"


def test_an_expired_token_starts_the_list_again(services, provider):
    provider.interfere = on_page(3, (200, {}, oai_answer('<error code="badResumptionToken"/>')))
    assert harvest(services, provider.url).repository.record_count == 5


def test_a_list_without_end_is_given_up(services, provider):
    page = oai_answer(provider.body({"verb": "ListRecords"}))
    provider.interfere = lambda query: (200, {}, page) if query["verb"] == "ListRecords" else None
    with pytest.raises(UnavailableError, match="without end"):
        harvest(services, provider.url)


def test_a_bad_record_does_not_end_the_list(services, provider):
    provider.records["oai:x:1"] = ("R&D", "2020-01-01", [])
    report = harvest(services, provider.url)
    assert (report.added_count, [bad.identifier for bad in report.bad_records]) == (4, ["oai:x:1"])


def test_redirects_stay_on_the_site(services, provider):
    answers = [(302, {"Location": "/moved?verb=Identify"}, b"")]
    provider.interfere = lambda _: answers.pop() if answers else None
    assert harvest(services, provider.url).added_count == 5
    with providing() as other:
        answers.append((302, {"Location": f"{other.url}?verb=Identify"}, b""))
        with pytest.raises(InvalidInputError, match="another site"):
            harvest(services)
        assert not other.requests


def test_an_address_that_is_no_provider_is_not_kept(services, provider):
    provider.interfere = lambda _: (200, {}, b"<!DOCTYPE html><html><body>Welcome<br></body></html>")
    for url, message in ((provider.url, "does not answer in OAI-PMH"), ("records.xml", "starts with http")):
        with pytest.raises(InvalidInputError, match=message):
            harvest(services, url)
    assert not services.ListRepositories().repositories


def test_only_an_administrator_names_a_new_source(services, provider):
    manager = services.user("manager", "manager", "energy")
    with pytest.raises(PermissionDeniedError):
        harvest(manager, provider.url, thesaurus="energy")
    assert not provider.requests
    harvest(services, provider.url.replace("//", "//me:secret@"), thesaurus="energy")
    assert "secret" not in f"{harvest(manager, provider.url, full=True)} {record(services, 'oai:x:1')}"
    assert not services.user("editor", "editor", "energy").ListRepositories().repositories[0].sources


def test_a_schedule_harvests_when_it_is_due(services, provider):
    harvest(services, provider.url, interval_hours=1)
    provider.records["oai:x:9"] = ("Late", "2020-07-01", [])
    harvest_when_due(services.app)
    assert not found(services, "late")
    services.app.database.change("UPDATE harvest_sources SET ended = ended - 3600")
    harvest_when_due(services.app)
    assert found(services, "late") == ["oai:x:9"]


@pytest.mark.slow
def test_a_server_finishes_what_a_killed_command_began(services, provider):
    reached, killed = threading.Event(), threading.Event()

    def hang(query):
        if query.get("resumptionToken", "").startswith("4"):
            reached.set()
            killed.wait(60)

    provider.interfere = hang
    arguments = [*COMMAND, "records", "harvest", provider.url, "-r", "r", "--every", "24"]
    with subprocess.Popen(arguments, env=environment(services.data_dir), stderr=subprocess.DEVNULL) as process:
        assert reached.wait(60)
        process.kill()
    killed.set()
    assert len(found(services)) == 4
    provider.requests.clear()
    with serving(services):
        eventually(lambda: len(found(services)) == 5, 60)
    assert [query.get("resumptionToken") for query in provider.listings] == ["4&&"]
