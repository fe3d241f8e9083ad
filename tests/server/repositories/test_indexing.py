import pytest

from tests.harness import Services, eventually, serving
from tests.samples import EX, shared_file
from tests.server.repositories.library import ENERGY, RECORDS, change, fill, found, subjects
from usefor import InvalidInputError
from usefor_server.repositories.indexing import Indexer
from usefor_server.repositories.reindexing import catch_up
from usefor_server.repositories.repository import Repositories
from usefor_server.repositories.store import RecordStore


def store_of(services):
    return RecordStore(services.app.database, Repositories(services.app.database).named("r"))


def edit(services, *changes):
    return services.edit(*changes, thesaurus="energy")


def test_keywords_are_normalized_and_subjects_suggested(library):
    assert subjects(library, "solar") == {"solar": "keyword"}
    assert subjects(library, "wind") == {"wind": "keyword", "water": "keyword"}
    assert subjects(library, "climate") == {"climate": "suggested"}


def test_a_keyword_must_be_a_whole_label_in_a_language_of_the_record(services):
    keywords = {"subject": ["Water polo", "rivers, wind power."], "subject[es]": "energia solar"}
    fill(services, {"a": {"title": "Untitled", **keywords}})
    assert set(subjects(services, "a")) == {"rivers", "wind", "solar"}


def test_the_language_is_detected_for_the_repository_and_for_each_record(services):
    spanish = {name: {"text": "El clima de la región y el agua de los valles"} for name in "ab"}
    report = fill(services, spanish | {"c": {"text": "The water of the rivers and of the lakes in it"}}, language="")
    assert report.repository.language == "es"
    assert [set(subjects(services, name)) for name in "ac"] == [{"climate", "water"}, {"water", "rivers"}]


def test_decisions_outlast_imports_deletions_and_versions(library):
    change(library, "climate", confirm=[EX + "water"], reject=[EX + "climate"])
    fill(library, {"climate": {"title": "Climate and rivers"}})
    assert subjects(library, "climate") == {"water": "confirmed", "rivers": "suggested"}
    library.import_turtle("energy", ENERGY.replace(":water ", ":other "))
    assert subjects(library, "climate") == {"rivers": "suggested"}
    library.RestoreVersion(thesaurus="energy", version=1)
    assert subjects(library, "climate") == {"water": "confirmed", "rivers": "suggested"}
    change(library, "climate", reset=[EX + "water", EX + "climate"])
    assert subjects(library, "climate") == {"climate": "suggested", "rivers": "suggested"}


def test_subjects_follow_a_merger_and_come_back_when_it_is_undone(library):
    change(library, "solar", confirm=[EX + "rivers"])
    merger = edit(library, {"merge": {"uri": EX + "rivers", "into": EX + "water"}})
    assert (subjects(library, "solar")["water"], subjects(library, "rivers")) == ("confirmed", {"water": "suggested"})
    library.review("undo", merger)
    assert subjects(library, "solar") == {"rivers": "confirmed", "solar": "keyword"}
    assert subjects(library, "rivers") == {"rivers": "suggested"}


def test_a_new_version_indexes_again_only_what_it_affects(library):
    edit(library, {"add_label": {"uri": EX + "panels", "text": "Roof", "language": "en"}})
    assert catch_up(library.app, store_of(library).repository) == 2
    assert catch_up(library.app, store_of(library).repository) == 0
    assert subjects(library, "solar")["panels"] == "suggested"


def test_a_server_indexes_again_by_itself(library):
    with serving(library):
        edit(library, {"add_label": {"uri": EX + "wind", "text": "Century", "language": "en"}})
        eventually(lambda: any("wind" in s.uri for s in store_of(library).record("climate").subjects))


def test_frequent_unknown_keywords_become_gaps_until_a_concept_has_them(services):
    keywords = ["Heat pumps", "heat pump", "Heat pumps", "Tides", "Tides", *["Water polo"] * 3, *["621.3"] * 3]
    records = {str(number): {"title": "Untitled", "subject": keyword} for number, keyword in enumerate(keywords)}
    for _ in range(2):
        assert fill(services, records).gap_count == 1
    [gap] = services.ListProposals(thesaurus="energy").proposals
    assert (gap.proposed_label, gap.evidence.strength) == ("Heat pumps", 3)
    services.review("accept", gap)
    assert sorted(found(services, concepts="heat pumps")) == ["0", "1", "2"]


def test_confirmed_subjects_train_the_model(services):
    fill(services)
    with pytest.raises(InvalidInputError, match="no confirmed subjects"):
        services.TrainOnRecords(repository="r")
    topics = {"wind": "Turbine blades and gusts", "water": "Wells, pumps and aquifers"}
    taught = {
        f"{t}{n}": {"text": f"{x} {n}", "subjects": [{"uri": EX + t}]} for t, x in topics.items() for n in range(15)
    }
    fill(services, taught, confirm_subjects=True)
    fill(services, {"new": {"title": "Gusts on turbine blades"}})
    assert not subjects(services, "new")
    assert services.TrainOnRecords(repository="r").record_count == 30
    assert next(iter(subjects(services, "new"))) == "wind"


def test_a_repository_can_be_given_its_thesaurus_later(services):
    fill(services, thesaurus="")
    assert (found(services, "turbine"), subjects(services, "wind")) == (["wind"], {})
    assert services.SetRepository(repository="r", thesaurus="energy").reindexed_count == len(RECORDS)
    assert "wind" in subjects(services, "wind")


@pytest.mark.slow
def test_indexing_what_is_affected_equals_indexing_everything(tmp_path):
    services = Services(tmp_path)
    services.ImportThesaurus(thesaurus="unesco", content=shared_file("data/thesauri/unesco.ttl").read_bytes())
    fill(services, shared_file("data/records/zaguan-3000.xml.gz").read_bytes(), thesaurus="unesco", language="es")
    for gap in services.ListProposals(thesaurus="unesco").proposals[:3]:
        services.review("accept", gap)
    kept, merged = (
        services.Lookup(thesaurus="unesco", text=x, language="es").candidates[0].uri for x in ("agua", "lago")
    )
    services.edit({"merge": {"uri": merged, "into": kept}}, thesaurus="unesco")
    store = store_of(services)
    assert 0 < catch_up(services.app, store.repository) < 1_500
    indexer = Indexer(services.app, store.repository)
    assert [r.identifier for r in store.records() if set(r.subjects) != set(indexer.subjects_of(r))] == []
