import json

import pytest
from rdflib import SKOS, Graph, URIRef

from tests.normalizer.expansion.waterways import TURTLE
from tests.samples import EX
from usefor import InvalidInputError, NotFoundError
from usefor_server.access import ANONYMOUS


@pytest.fixture(autouse=True)
def water(services):
    services.import_turtle("water", TURTLE)


def texts(answer):
    return {term.text for group in answer.groups for term in group.terms}


@pytest.mark.parametrize(
    ("syntax", "query"),
    [
        ("UNSPECIFIED", "(canoes OR dugouts^0.2) OR red^0.6"),
        ("SOLR", "(canoes OR dugouts^0.2) OR red^0.6"),
        ("FTS5", '("canoes" OR "dugouts") AND "red"'),
        ("TSQUERY", "('canoes' | 'dugouts') & 'red'"),
    ],
)
def test_syntaxes(services, syntax, query):
    assert services.Expand(thesaurus="water", text="canoes, red", syntax=f"SYNTAX_{syntax}").query == query


def test_opensearch_and_skos(services):
    asked = {"thesaurus": "water", "text": "canoes"}
    assert '"fields": ["title"]' in services.Expand(**asked, syntax="SYNTAX_OPENSEARCH", fields=["title"]).query
    for rdf_format, name in [("RDF_FORMAT_UNSPECIFIED", "turtle"), ("RDF_FORMAT_RDFXML", "xml")]:
        rdf = services.Expand(**asked, syntax="SYNTAX_SKOS", rdf_format=rdf_format).query
        assert URIRef(EX + "dugouts") in Graph().parse(data=rdf, format=name).objects(None, SKOS.member)


def test_a_depth_of_zero_is_not_the_default(services):
    assert texts(services.Expand(thesaurus="water", text="canoes", narrower_depth=0)) == {"canoes"}


def test_the_answer_says_what_was_left_out(services):
    capped = services.Expand(thesaurus="water", text="boats", limit=2)
    assert capped.truncated and "truncated" in capped.warnings[0]
    unweighted = services.Expand(thesaurus="water", text="boats", feedback=["oars"], syntax="SYNTAX_FTS5")
    assert "oars" in texts(unweighted) and "oars" not in unweighted.query and "feedback" in unweighted.warnings[0]


@pytest.mark.parametrize(
    ("option", "syntax"), [({"fields": ["title"]}, "SYNTAX_OPENSEARCH"), ({"match_any": True}, "SYNTAX_FTS5")]
)
def test_an_option_of_another_syntax_draws_a_warning(services, option, syntax):
    assert "ignored" in services.Expand(thesaurus="water", text="boats", **option).warnings[0]
    assert not services.Expand(thesaurus="water", text="boats", syntax=syntax, **option).warnings


def test_mappings_lead_only_into_thesauri_that_the_caller_sees(services):
    services.import_turtle("open", ':ships skos:prefLabel "ships"@en ; skos:exactMatch :boats .')
    services.import_turtle("secret", ':subs skos:prefLabel "submarines"@en ; skos:closeMatch :boats .', private=True)
    asked, anyone = {"thesaurus": "water", "text": "boats"}, services.acting_as(ANONYMOUS)
    mapped = {"ships", "submarines"}
    assert texts(services.Expand(**asked, scope="SCOPE_COMPLETE")) & mapped == mapped
    assert texts(anyone.Expand(**asked, scope="SCOPE_COMPLETE")) & mapped == {"ships"}
    assert texts(services.Expand(**asked, mapped_thesauri=["secret"])) & mapped == {"submarines"}
    assert not texts(services.Expand(**asked)) & mapped
    with pytest.raises(NotFoundError):
        anyone.Expand(**asked, mapped_thesauri=["secret"])


@pytest.mark.parametrize("field", ["scope", "syntax"])
def test_an_unknown_enum_number_is_refused(services, field):
    with pytest.raises(InvalidInputError, match=f"{field} 99"):
        services.Expand(thesaurus="water", text="boats", **{field: 99})


def test_the_command_shows_a_table_or_just_the_query(usefor):
    shown = usefor("expand", "-t", "water", "canoes")
    assert "narrower" in shown and shown.endswith("(canoes OR dugouts^0.2)\n")
    assert usefor("expand", "-t", "water", "--uri", EX + "canoes", "--syntax", "fts5") == '("canoes" OR "dugouts")\n'
    assert "lucene, opensearch" in usefor.error("expand", "-t", "water", "canoes", "--syntax", "sql")


def test_the_command_on_a_server_with_feedback_from_a_file(usefor, server, tmp_path):
    (tmp_path / "best.txt").write_text("Paddles", encoding="utf-16")
    flags = ["--server", server.grpc_address, "--feedback", tmp_path / "best.txt"]
    typed, feedback = usefor.json("expand", "-t", "water", "canoes", *flags)["groups"]
    assert {"text": "canoes", "uri": EX + "canoes", "weight": 1}.items() < typed["terms"][0].items()
    assert [(term["text"], term["relation"]) for term in feedback["terms"]] == [("paddles", "TERM_RELATION_FEEDBACK")]


def test_json_lines(usefor):
    lines = '{"text": "canoes", "document_id": "q1"}\n{"text": "canoes", "scope": "exact"}\n{"text": ""}\n'
    output = usefor("expand", "-t", "water", "--jsonl", "-", "--syntax", "tsquery", stdin=lines)
    first, second, third = map(json.loads, output.splitlines())
    assert (first["document_id"], first["query"], second["query"]) == ("q1", "('canoes' | 'dugouts')", "'canoes'")
    assert "nothing to expand" in third["error"]["message"]
