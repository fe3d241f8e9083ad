import json

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.harness import Services
from tests.samples import EX
from tests.server.repositories.library import ENERGY, RECORDS, change, fill, found, jsonl
from usefor import InvalidInputError, LimitError, NotFoundError
from usefor_server.store.backup import back_up, restore


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("turbine", {}, {"wind"}),
        ("pena", {}, {"solar", "panels"}),
        ("solar energy", {"scope": "SCOPE_EXACT"}, {"solar"}),
        ("solar energy", {"scope": "SCOPE_HIERARCHICAL"}, {"solar", "panels"}),
        ("solar energy", {"scope": "SCOPE_ASSOCIATIVE"}, {"solar", "climate"}),
        ("energía solar", {"scope": "SCOPE_EXACT", "language": "es"}, {"solar"}),
        ("desert century", {}, {"panels", "climate"}),
        ("the desert century", {"all_words": True}, {"climate"}),
        ('"in the desert"', {}, {"panels"}),
        ("?!", {}, set()),
    ],
)
def test_free_text(library, text, options, expected):
    assert set(found(library, text, **options)) == expected


def test_the_concept_itself_ranks_above_its_neighbours(library):
    assert found(library, "sun power")[0] == "solar"


def test_feedback_lifts_hits_that_are_like_the_best(services):
    texts = [
        "dam dam spillway concrete",
        "dam dam spillway concrete gates",
        "dam spillway concrete gates x",
        "dam goat",
    ]
    fill(services, {str(n): {"text": text} for n, text in enumerate([*texts, *["other things"] * 6])})
    assert found(services, "dam", without_feedback=True)[2:] == ["3", "2"]
    assert found(services, "dam")[2:] == ["2", "3"]


@pytest.mark.parametrize(
    ("concepts", "scope", "expected"),
    [
        ("Energy", "EXACT", set()),
        ("Energy", "UNSPECIFIED", {"solar", "panels", "wind"}),
        ("sun power", "ASSOCIATIVE", {"solar", "climate"}),
        ("Solar energy", "COMPLETE", {"solar", "panels", "climate"}),
        ("Energy AND Water", "HIERARCHICAL", {"wind"}),
        (f'Energy NOT "Solar energy" OR <{EX}rivers>', "HIERARCHICAL", {"wind", "rivers"}),
        ("Energy AND NOT (Photovoltaics OR Agua)", "HIERARCHICAL", {"solar"}),
        ("NOT Solar energy", "COMPLETE", {"wind", "climate", "rivers"}),
    ],
)
def test_concepts_combine(library, concepts, scope, expected):
    assert set(found(library, concepts=concepts, scope=f"SCOPE_{scope}")) == expected


def test_mappings_are_followed_only_when_asked(library):
    library.import_turtle(
        "other",
        """:h a skos:Concept; skos:prefLabel "Hydrosphere"@en .
           :s a skos:Concept; skos:prefLabel "Streams"@en; skos:broader :h; skos:exactMatch :rivers .""",
    )
    with pytest.raises(NotFoundError):
        found(library, concepts="Hydrosphere")
    assert found(library, concepts="Hydrosphere", mapped_thesauri=["other"]) == ["rivers"]
    assert found(library, concepts="Hydrosphere", mapped_thesauri=["other"], scope="SCOPE_EXACT") == []
    assert (found(library, "streams"), found(library, "streams", thesaurus="other")) == ([], ["rivers"])


def test_filters_facets_and_pages(library):
    assert found(library, filters=[{"field": "year", "value": "2016.."}]) == ["climate", "panels", "solar"]
    years = [{"field": "year", "value": year} for year in ("2015", "2019")]
    assert found(library, filters=[*years, {"field": "creator", "value": "pena, ana"}]) == ["solar"]
    answer = library.SearchRecords(repository="r", concepts="Energy", facets=["creator", "year"], limit=1, offset=2)
    assert (len(answer.records), answer.total) == (1, 3)
    assert [value.count for value in answer.facets[0].values] == [2, 1]
    assert {value.value for value in answer.facets[1].values} == {"2015", "2019", "2021"}


def test_browsing_by_field(library):
    first = library.BrowseRecords(repository="r", field="concept", language="es", page_size=2)
    assert ([value.label for value in first.values], first.total) == (["Agua", "Clima"], 6)
    assert (
        library.BrowseRecords(repository="r", field="concept", page_token=first.next_page_token).values[0].label
        == "Rivers"
    )
    assert [value.value for value in library.BrowseRecords(repository="r", field="creator", prefix="ke").values] == [
        "Ito, Ken"
    ]


def test_similar_records_share_or_narrow_or_relate(library):
    fill(library, {"twin": {"title": "Twin", "subject": "Solar energy"}})

    def similar(scope):
        answer = library.FindSimilarRecords(repository="r", identifier="solar", scope=f"SCOPE_{scope}")
        return [(hit.identifier, hit.subjects[0].pref_label) for hit in answer.records]

    assert similar("EXACT") == [("twin", "Solar energy")]
    assert similar("HIERARCHICAL") == [("twin", "Solar energy"), ("panels", "Photovoltaics")]
    assert similar("ASSOCIATIVE") == [("twin", "Solar energy"), ("climate", "Climate")]


def test_counts_follow_changes(library):
    def counts():
        [count] = library.CountRecords(thesaurus="energy", uri=EX + "solar").counts
        return count.count, count.count_with_narrower

    assert counts() == (1, 2)
    change(library, "solar", action="RECORD_ACTION_REMOVE")
    assert counts() == (0, 1)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"concepts": "Energy AND"}, InvalidInputError, "ends where a concept"),
        ({"concepts": "(Energy"}, InvalidInputError, "closing bracket"),
        ({"concepts": "(" * 100}, LimitError, "nested"),
        ({"concepts": "Photovoltaiks"}, NotFoundError, "Did you mean “Photovoltaics”"),
        ({"facets": ["colour"]}, InvalidInputError, "The fields are"),
        ({"filters": [{"field": "year", "value": "soon"}]}, InvalidInputError, "not a year"),
        ({"filters": [{"field": "year", "value": "2020..2010"}]}, InvalidInputError, "earlier year first"),
        ({"filters": [{"field": "concept", "value": "Water"}]}, InvalidInputError, "takes a URI"),
        ({"text": "a " * 501}, LimitError, "500 words"),
        ({"repository": "none"}, NotFoundError, "The repositories are: r"),
    ],
)
def test_mistakes_are_explained(library, options, error, message):
    with pytest.raises(error, match=message):
        found(library, **options)


@pytest.mark.parametrize("field", ["text", "concepts"])
def test_a_query_keeps_to_the_servers_limit(library, field):
    with pytest.raises(LimitError, match="limit is 5"):
        found(Services(library.data_dir, max_text_characters=5), **{field: "Energy"})


def test_what_a_server_has_kept_of_a_repository_does_not_outlive_a_restore(library, tmp_path):
    other = Services(tmp_path / "other")
    other.import_turtle("energy", ENERGY)
    fill(other, {"tides": {"title": "Turbines in tides"}})
    back_up(other.app.folder, tmp_path / "saved.tar")
    assert found(library, "turbines") == ["wind"]
    restore(library.data_dir, tmp_path / "saved.tar", replace=True)
    assert found(library, "turbines") == ["tides"]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(st.sampled_from([*'"*^:()-+_\0 ', "NEAR", " AND ", "stems", "sea", "ﷺ", "½", "中"]) | st.text(max_size=3))
)
def test_no_text_is_read_as_syntax(library, pieces):
    assert set(found(library, "".join(pieces), all_words=True)) <= RECORDS.keys()


def test_the_command_and_the_other_doors(usefor, server, tmp_path):
    (tmp_path / "records.jsonl").write_bytes(jsonl(RECORDS))
    assert "5 added" in usefor("records", "import", tmp_path / "records.jsonl", "--repository", "r", "-t", "energy")
    lines = '{"text": "turbines"}\n{"concepts": "Nothing"}\n'
    answers = usefor(
        "records", "search", "--repository", "r", "--jsonl", "-", "--server", server.grpc_address, stdin=lines
    )
    good, bad = map(json.loads, answers.splitlines())
    assert (good["records"][0]["title"], bad["error"]["status"]) == ("Turbines at sea", "NOT_FOUND")
    answer = server.http().post("/api/v1/search-records", json={"repository": "r", "text": "turbines"})
    assert answer.json()["records"] == good["records"]
