import csv
import io

import openpyxl
import pytest

from tests.normalizer.formats.outlines import compounds, outline, read
from tests.samples import EX, from_bytes, from_turtle
from usefor._errors import InvalidInputError, LimitError
from usefor._export import WRITERS, safe_csv, write_thesaurus
from usefor._model.vocabulary import SKOS, UNESKOS

GROUPED = """
    :s a skos:ConceptScheme .
    :a a skos:Concept; skos:prefLabel "a"@en, "á"@es; skos:inScheme :s; skos:exactMatch <http://other.org/a> .
    :b a skos:Concept; skos:prefLabel "b"@en; skos:broader :a .
    :g a iso:ConceptGroup; skos:prefLabel "g"@en; iso:microThesaurusOf :s; skos:member :a, :b .
"""


def added(**options):
    thesaurus = from_turtle(GROUPED)
    plain, more = (
        set(write_thesaurus(thesaurus, "ntriples", **given).decode().splitlines()) for given in ({}, options)
    )
    assert plain <= more
    return {
        line.replace(EX, "").replace(UNESKOS, "").replace(SKOS, "").replace("<", "").replace(">", "")[:-2]
        for line in more - plain
    }


def test_inverses_are_added_on_request():
    assert added(inverses=True) == {"a narrower b"}


def test_uneskos_is_added_on_request():
    assert added(uneskos=True) == {
        *("s contains a", "s contains g", "s hasMicroThesaurus g"),
        *("a memberOf g", "b memberOf g", "g hasMainConcept a", "a mainConceptOf g"),
    }


def test_named_graphs_are_kept_where_the_syntax_has_them():
    thesaurus = from_turtle(':g {\n:a skos:prefLabel "a <x> ." .\n}\n:h {\n:a skos:prefLabel "a <x> ." .\n}\n')
    for name in ("nquads", "trig", "jsonld"):
        assert from_bytes(write_thesaurus(thesaurus, name))._statements.digest == thesaurus._statements.digest
    assert write_thesaurus(thesaurus, "ntriples").decode() == f'<{EX}a> <{SKOS}prefLabel> "a <x> ." .\n'


@pytest.mark.parametrize(
    ("statement", "cause"), [('<http://x.org/1> "x"', "<http://x.org/1>"), (':p "\\u0007"', "U\\+0007")]
)
def test_what_rdf_xml_cannot_carry_is_refused(statement, cause):
    thesaurus = from_turtle(f':a skos:prefLabel "a"; {statement} .')
    with pytest.raises(InvalidInputError, match=f"{cause}.*Export as turtle"):
        write_thesaurus(thesaurus, "rdfxml")
    assert from_bytes(write_thesaurus(thesaurus, "xlsx"))._statements.digest == thesaurus._statements.digest


@pytest.mark.parametrize("label", ["=1+1", "+1", "-1", "@SUM(A1)"])
def test_formulas_stay_text(label):
    thesaurus = from_turtle(f':a a skos:Concept; skos:prefLabel "{label}" .')
    cell = openpyxl.load_workbook(io.BytesIO(write_thesaurus(thesaurus, "xlsx"))).active["C2"]
    assert (cell.value, cell.data_type) == (label, "s")
    assert list(csv.reader(write_thesaurus(thesaurus, "csv").decode().splitlines()))[1][2] == f"'{label}"


def test_safe_csv_leaves_numbers_alone():
    assert safe_csv([["=a", -1, " @b", "c"]]).decode("utf-8-sig") == "'=a,-1,' @b,c\r\n"


def test_long_lists_go_on_in_further_rows():
    labels = ", ".join(f'"entry term number {number}"' for number in range(3000))
    thesaurus = from_turtle(f':a skos:prefLabel "a"; skos:altLabel {labels} .')
    assert from_bytes(write_thesaurus(thesaurus, "xlsx"))._statements.digest == thesaurus._statements.digest
    with pytest.raises(LimitError, match="Export as csv"):
        write_thesaurus(from_turtle(f':a skos:prefLabel "a"; skos:note "{"x" * 40_000}" .'), "xlsx")


def test_rows_can_be_added_to_an_exported_table():
    table = write_thesaurus(from_turtle(':a a skos:Concept; skos:prefLabel "a"; skos:broader :z .'), "csv")
    assert outline(from_bytes(table + b",,new,a\r\n"))["new"] == {"BT": ["a"]}


@pytest.mark.parametrize("name", ["csv", "xlsx", "tagged", "zthes"])
def test_the_import_language_is_written_out(name):
    thesaurus = from_turtle(':a skos:prefLabel "gato" .', language="es")
    assert from_bytes(write_thesaurus(thesaurus, name)).languages == ("es",)


@pytest.mark.parametrize("name", [writer.name for writer in WRITERS if writer.name != "solr-synonyms"])
def test_compounds_and_groups_survive(name):
    thesaurus = read("coal mining\n  USE coal + mining\ncoal\n  MT fuels\nmining\n", language="en")
    again = from_bytes(write_thesaurus(thesaurus, name))
    assert compounds(again) == {"coal mining": ["coal", "mining"]}
    assert again.groups == thesaurus.groups


def test_tagged_text_leads_with_the_language_asked_for():
    text = write_thesaurus(from_turtle(GROUPED), "tagged", language="es").decode()
    assert text.startswith(f"%baselang es\n\ná\n\tURI: {EX}a\n\tTERM@en: a\n")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"format": "pdf"}, "The formats are: turtle"),
        ({"format": "tagged", "uneskos": True}, "Use one of: turtle"),
        ({"format": "tagged", "language": "fi"}, "It has: en, es"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InvalidInputError, match=message):
        write_thesaurus(from_turtle(GROUPED), **options)
