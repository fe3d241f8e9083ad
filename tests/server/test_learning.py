import gzip
import json
import signal
import time
from queue import SimpleQueue

import pytest

from tests.harness import DEMO, Services, server_process
from tests.samples import shared_file
from usefor import AuthenticationError, InvalidInputError, LimitError, NotFoundError, PermissionDeniedError
from usefor_learning.logs.events import Click, Event
from usefor_proto.v1 import learning_pb2 as pb
from usefor_proto.v1 import review_pb2
from usefor_server.access import ANONYMOUS, SERVER, Caller, Role
from usefor_server.demo.searches import searches
from usefor_server.services.call import Call
from usefor_server.services.learning import learn_when_due
from usefor_server.services.logs import expire_searches, log_of, record

DAY = 86_400


def jsonl(events):
    return "".join(json.dumps(event) + "\n" for event in events).encode()


def load(services, events, **options):
    return services.ImportLog(thesaurus="demo", content=events if type(events) is bytes else jsonl(events), **options)


def stored(services):
    return list(log_of(services.app, services.app.shelf.editions["demo"]).events())


def learned(services):
    return {s.proposed_label: s for s in services.Learn(thesaurus="demo").suggestions}


def configure(services, **settings):
    services.UpdateSettings(thesaurus="demo", settings=settings, fields=list(settings))


def senses_of_mercury(services):
    [mention] = services.Normalize(thesaurus="demo", language="es", text="mercurio").mentions
    return [candidate.uri.removeprefix(DEMO) for candidate in mention.candidates]


@pytest.mark.parametrize("time_field", [{}, {"time": "2025-01-01T10:00:00Z"}])
def test_a_file_counts_once_even_when_it_has_grown_or_was_compressed(services, time_field):
    events = [{"query": query} | time_field for query in ("agua", "agua", "sida", "agua")]
    assert load(services, events[:3]).added_count == 3
    assert load(services, gzip.compress(jsonl(events[:3]))).added_count == 0
    assert load(services, events).added_count == 1
    assert len(stored(services)) == 4


def test_two_files_of_bare_queries_both_count(services):
    load(services, [{"query": "sida"}, {"query": "agua"}])
    assert load(services, [{"query": "hulla"}, {"query": "agua"}]).added_count == 2


def test_a_damaged_file_stores_nothing(services):
    with pytest.raises(InvalidInputError, match="damaged"):
        load(services, gzip.compress(jsonl({"query": f"agua {n}"} for n in range(5_000)))[:-20])
    assert load(services, [{"query": "sida"}]).added_count == len(stored(services)) == 1


def test_in_a_file_with_clicks_a_search_that_lists_none_had_none(services):
    load(services, [{"query": "agua"}, {"query": "sida", "clicks": [{"document": "d", "position": 2}]}])
    load(services, [{"query": "hulla"}], language="es")
    assert [(e.clicks, e.language) for e in stored(services)] == [((), ""), ((Click("d", 2),), ""), (None, "es")]


def test_sessions_are_stored_as_hashes_that_differ_between_data_folders(services, tmp_path):
    other = Services(tmp_path / "other")
    other.import_demo()
    for each in (services, other):
        load(each, [{"query": "agua", "session": "visitor7@example.org", "search_id": "visitor7-1"}])
    assert stored(services)[0].session != stored(other)[0].session
    assert not any(b"visitor7" in path.read_bytes() for path in services.data_dir.rglob("*") if path.is_file())


def test_a_click_joins_its_search_whichever_comes_first(services):
    call = Call(services.app, SERVER)
    record(call, "demo", Event("agua", clicks=(), search_id="1"), Event("", clicks=(Click("b", 2),), search_id="2"))
    record(call, "demo", Event("sida", clicks=(), search_id="2"), Event("hulla", clicks=(), search_id="3"))
    for _ in range(2):
        record(call, "demo", Event("", clicks=(Click("a", 1),), search_id="1"))
    assert {e.query: e.clicks for e in stored(services)} == {
        "agua": (Click("a", 1),),
        "sida": (Click("b", 2),),
        "hulla": (),
    }


def test_the_ubi_sample_joins_clicks_to_queries(services):
    content = shared_file("data/logs/ubi-sample.ndjson.gz").read_bytes()
    load(services, content)
    again = load(services, content)
    assert (again.added_count, again.joined_click_count) == (0, 0)
    assert Click("B08GPZW3FB", 3) in [click for e in stored(services) if e.query == "ps4" for click in e.clicks]


def test_a_stream_names_bad_events_and_knows_those_sent_again(services):
    events = [{"query": "agua", "search_id": "1"}, {"query": ""}, {"query": "sida", "time": "soon"}, {"query": "hulla"}]
    [first], [second] = (services.RecordSearches(thesaurus="demo", events=events) for _ in range(2))
    assert (first.added_count, second.added_count, [problem.number for problem in first.problems]) == (2, 1, [2, 3])
    with pytest.raises(LimitError):
        services.RecordSearches(thesaurus="demo", events=[{"query": "a"}] * 10_001)


def test_an_acknowledged_event_survives_a_crash(services):
    requests, token = SimpleQueue(), services.administrator_token()
    with server_process(services.data_dir) as server, server.client(token=token) as client:
        answers = client.stream("RecordSearches", iter(requests.get, None))
        for name in ("demo", ""):
            requests.put(pb.RecordSearchesRequest(thesaurus=name, events=[{"query": "agua"}]))
            assert next(answers).added_count == 1
        server.process.send_signal(signal.SIGKILL)
        requests.put(None)
    assert len(stored(services)) == 2


def test_events_expire_by_when_they_were_received(services, monkeypatch):
    configure(services, log_retention_days=30)
    load(services, [{"query": "agua", "time": "2001-01-01", "search_id": "1", "clicks": ["d"]}])
    expire_searches(services.app)
    assert len(stored(services)) == 1
    later = time.time() + 31 * DAY
    monkeypatch.setattr(time, "time", lambda: later)
    assert not stored(services)
    expire_searches(services.app)
    assert not services.app.database.rows("SELECT 1 FROM searches UNION SELECT 1 FROM search_clicks")


@pytest.mark.parametrize(
    ("method", "role", "fields"),
    [
        ("GetCapacity", Role.READER, {}),
        ("ImportLog", Role.AUTHOR, {"content": b'{"query": "a"}'}),
        ("RecordSearches", Role.AUTHOR, {}),
        ("Learn", Role.EDITOR, {}),
        ("ClearLog", Role.MANAGER, {}),
    ],
)
def test_roles(services, method, role, fields):
    def call_as(caller):
        return getattr(services.acting_as(caller), method)(thesaurus="demo", **fields)

    demo = services.app.shelf.editions["demo"].entry.id
    call_as(Caller("someone", Role.SIGNED_IN, roles={demo: role}))
    with pytest.raises(PermissionDeniedError):
        call_as(Caller("bo", Role.SIGNED_IN, roles={demo: Role(role - 1)}))
    with pytest.raises(AuthenticationError):
        call_as(ANONYMOUS)


def test_capacity_of_a_concept_has_every_label_with_its_history(services):
    load(services, searches())
    answer = services.GetCapacity(thesaurus="demo", uri=DEMO + "neoplasmas-malignos", language="es", series=True)
    cancer, descriptor, unused = answer.labels
    assert [x.label.text for x in answer.labels] == ["cáncer", "neoplasmas malignos", "carcinoma"]
    assert cancer.capacity.low > descriptor.capacity.high > unused.capacity.value == 0
    assert sum(period.use.value for period in cancer.series) == pytest.approx(cancer.searchers)
    assert [p.start_time for p in cancer.series] == [p.start_time for p in unused.series]
    assert [query.text for query in cancer.sample_queries] == ["cáncer", "cáncer en estudiantes"]
    with pytest.raises(NotFoundError):
        services.GetCapacity(thesaurus="demo", text="zzz")


def test_capacity_follows_the_log(services):
    assert "empty" in services.GetCapacity(thesaurus="demo").log.caveats[0]
    load(services, [{"query": "agua"}])
    assert services.GetCapacity(thesaurus="demo").labels[0].searchers == 1
    assert services.ClearLog(thesaurus="demo").removed_count == 1
    assert not services.GetCapacity(thesaurus="demo").labels


def test_a_wording_of_few_sessions_is_shown_nowhere(services):
    private = [{"query": q, "session": f"s{n % 4}"} for n in range(80) for q in ("cáncer de mi vecina", "mi vecina")]
    load(services, searches() + private, language="es")
    answers = [services.Learn(thesaurus="demo"), services.GetCapacity(thesaurus="demo"), services.ListProposals()]
    assert "vecina" not in str(answers)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_demo_log_teaches_one_of_each_thing(services, seed):
    load(services, searches(seed))
    assert senses_of_mercury(services) == ["mercurio-metal", "mercurio-planeta"]
    found = learned(services)
    assert {label: review_pb2.SuggestionKind.Name(s.kind)[16:] for label, s in found.items()} == {
        "cáncer": "SWAP",
        "dolor de cabeza": "SWAP",
        "ataque cardíaco": "ENTRY_TERM",
        "bacunación": "MISSPELLING",
        "energía geotérmica": "GAP",
    }
    assert DEMO + "energia-eolica" in [concept.uri for concept in found["energía geotérmica"].evidence.nearest]
    assert senses_of_mercury(services) == ["mercurio-planeta", "mercurio-metal"]


def test_learning_again_asks_nothing_twice_and_does_not_flip_back(services):
    load(services, searches())
    first = learned(services)
    assert [s.proposal_id for s in learned(services).values()] == [s.proposal_id for s in first.values()]
    services.Review(ids=[first.pop("dolor de cabeza").proposal_id], action="REVIEW_ACTION_REJECT")
    results = services.Review(ids=[s.proposal_id for s in first.values()], action="REVIEW_ACTION_ACCEPT").results
    assert not any(result.HasField("error") for result in results)
    text = "neoplasmas malignos, ataque cardíaco y bacunación"
    normalized = services.Normalize(thesaurus="demo", language="es", text=text).normalized_text
    assert normalized == "cáncer, infarto de miocardio y vacunación"

    times = [event["time"] for event in searches()]
    load(services, [{"query": "neoplasmas malignos", "session": t, "time": t, "clicks": ["d"]} for t in times])
    assert learned(services) == {}


def test_what_the_log_no_longer_supports_is_withdrawn(services):
    load(services, searches())
    learned(services)
    services.ClearLog(thesaurus="demo")
    assert learned(services) == {}
    assert not services.ListProposals(statuses=["PROPOSAL_STATUS_OPEN"]).proposals
    assert senses_of_mercury(services)[0] == "mercurio-metal"


def test_a_server_learns_when_it_is_due(services, monkeypatch):
    def proposals_after_a_tick():
        learn_when_due(services.app)
        return services.ListProposals().total

    load(services, searches())
    configure(services, learn_interval_hours=0)
    assert proposals_after_a_tick() == 0
    configure(services, learn_interval_hours=2)
    assert proposals_after_a_tick() == 5
    load(services, [{"query": "agujeros negros", "session": n} for n in range(1, 9)])
    assert proposals_after_a_tick() == 5
    later = time.time() + 2 * 3_600
    monkeypatch.setattr(time, "time", lambda: later)
    assert proposals_after_a_tick() == 6


def test_importing_a_table_says_which_columns_were_used(usefor):
    shown = usefor("logs", "import", "-", "-t", "demo", stdin="Search term,Who\nagua,someone\n")
    assert 'Columns: "Search term" as query' in shown
    assert 'Columns not used: "Who"' in shown


@pytest.mark.slow
def test_the_commands_on_a_running_server(services, usefor, server):
    remote = ["-t", "demo", "--server", server.grpc_address, "--token", services.administrator_token()]
    done = usefor.run("logs", "import", "-", *remote, stdin=jsonl(searches()) + b"{oops\n")
    assert f"New: {len(searches())}" in done.stdout
    assert f"line {len(searches()) + 1}: it is not valid JSON" in done.stderr
    assert "entry term for neoplasmas malignos" in usefor("capacity", "cáncer", "--series", *remote)
    swap = usefor.json("learn", *remote)["suggestions"][0]
    assert swap.items() >= {"kind": "SUGGESTION_KIND_SWAP", "language": "es", "proposed_label": "cáncer"}.items()
    assert "Make “cáncer” the descriptor" in usefor("learn", *remote)
