import bz2
import gzip
import io
import json
import lzma
import random
import zipfile

import pytest
import rdflib
import zstandard

from tests.normalizer.formats.outlines import warnings
from tests.samples import EX, PREFIXES, from_bytes, from_turtle, shared_thesaurus
from usefor import LimitError, Normalizer, ThesaurusFileError, read_thesaurus

SKOS = "http://www.w3.org/2004/02/skos/core#"
TURTLE = (
    PREFIXES
    + """:s a skos:ConceptScheme ; skos:prefLabel "Años"@es .
:a a skos:Concept ; skos:prefLabel "años"@es ; skos:narrower :b ; skos:inScheme :s .
:b a skos:Concept ; skos:prefLabel "meses"@es, "months"@en-GB ; skos:related :c .
:c a skos:Concept ; skos:prefLabel "días"@es .
"""
)


def as_rdf(syntax):
    dataset = rdflib.Graph().parse(data=TURTLE)
    return dataset.serialize(format=syntax)


def zipped(content):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("t.ttl", content)
    return buffer.getvalue()


def xml(body, doctype=""):
    rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    return f'{doctype}<rdf:RDF xmlns:rdf="{rdf}" xmlns:skos="{SKOS}">\n{body}</rdf:RDF>'.encode()


SAVINGS = {
    "bom": lambda: TURTLE.encode("utf-8-sig"),
    "utf-16": lambda: TURTLE.encode("utf-16"),
    "utf-16 without a mark": lambda: TURTLE.encode("utf-16-le"),
    "windows-1252": lambda: TURTLE.encode("cp1252"),
    "crlf": lambda: TURTLE.replace("\n", "\r\n").encode(),
    "cr": lambda: f"# one\n{TURTLE}".replace("\n", "\r").encode(),
    "leading comment": lambda: f"# one\n\n# two\n{TURTLE}".encode(),
    "gzip": lambda: gzip.compress(TURTLE.encode()),
    "bzip2": lambda: bz2.compress(TURTLE.encode()),
    "xz": lambda: lzma.compress(TURTLE.encode()),
    "zstd": lambda: zstandard.compress(TURTLE.encode()),
    "zip": lambda: zipped(TURTLE),
    "rdf/xml": lambda: as_rdf("xml").encode(),
    "nested rdf/xml": lambda: as_rdf("pretty-xml").encode(),
    "latin-1 rdf/xml": lambda: as_rdf("xml").replace("utf-8", "ISO-8859-1").encode("latin-1"),
    "rdf/xml with entities": lambda: (
        as_rdf("xml").replace(f'"{EX}', '"&ex;').replace("?>", f'?><!DOCTYPE rdf:RDF [<!ENTITY ex "{EX}">]>').encode()
    ),
    "n-triples in any order": lambda: "\n".join(
        random.Random(1).sample(lines := as_rdf("nt").split("\n"), len(lines))
    ).encode(),
    "n-quads": lambda: as_rdf("nt").replace(" .\n", " <urn:g> .\n").encode(),
    "trig": lambda: f"{PREFIXES}:g {{\n{TURTLE.removeprefix(PREFIXES)}}}".encode(),
    "trig on one line": lambda: (
        f"{PREFIXES}GRAPH :g {{ {' '.join(TURTLE.removeprefix(PREFIXES).split())} }} # end".encode()
    ),
    "json-ld": lambda: as_rdf("json-ld").encode(),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_a_file_reads_the_same_however_it_was_saved_and_named(saving, tmp_path):
    (path := tmp_path / "thesaurus.csv").write_bytes(SAVINGS[saving]())
    assert dict(read_thesaurus(path).concepts) == dict(from_bytes(TURTLE.encode()).concepts)


def test_what_counts_as_a_concept():
    thesaurus = from_turtle(
        """:Term rdfs:subClassOf skos:Concept . :Leaf rdfs:subClassOf :Term . :typed a :Leaf .
           :untyped skos:prefLabel "u" ; skos:inScheme :implied . :implied skos:prefLabel "scheme" .
           :scheme a skos:ConceptScheme ; skos:prefLabel "s" . :group skos:member :typed ; skos:prefLabel "g" .
           skos:broader skos:prefLabel "broader" . :publisher a :Organization ; skos:prefLabel "p" ."""
    )
    assert set(thesaurus.concepts) == {EX + "typed", EX + "untyped"}


def test_links_stated_one_way_answer_both_ways():
    concepts = from_bytes(TURTLE.encode()).concepts
    assert (concepts[EX + "b"].broader, concepts[EX + "c"].related) == ((EX + "a",), (EX + "b",))


def test_a_concept_without_a_uri_gets_a_stable_one():
    turtle = ':a skos:prefLabel "a" ; skos:narrower [ skos:prefLabel "b" ] .'
    first, second = from_turtle(turtle), from_turtle(':z skos:prefLabel "z" ; :p [] .' + turtle)
    assert first.concepts[EX + "a"].narrower == second.concepts[EX + "a"].narrower != ()


def test_a_cycle_loads_with_a_warning_and_walks_end():
    thesaurus = from_turtle(':a skos:prefLabel "a" ; skos:broader :b . :b skos:prefLabel "b" ; skos:broader :a .')
    assert len(warnings(thesaurus, "cycle")) == 1
    assert thesaurus.descendants(EX + "a") == {EX + "b": 1}


def test_two_preferred_labels_both_match_and_the_choice_is_stable():
    for labels in ('"cars"@en, "automobiles"@en', '"automobiles"@en, "cars"@en'):
        thesaurus = from_turtle(f":a skos:prefLabel {labels} .")
        assert Normalizer(thesaurus).normalize("cars, automobiles").normalized_text == "automobiles, automobiles"
        assert warnings(thesaurus, "several-preferred-labels")


def test_one_entry_term_on_two_concepts_gives_both():
    thesaurus = from_turtle(
        ':a skos:prefLabel "a1" ; skos:altLabel "bank" . :b skos:prefLabel "b1" ; skos:altLabel "bank" .'
    )
    assert len(Normalizer(thesaurus).normalize("bank").mentions[0].candidates) == 2


@pytest.mark.parametrize("target", ['"Water policy"', "<Water policy>", ":missing"])
def test_a_link_to_nothing_is_named_in_a_warning(target):
    thesaurus = from_turtle(f':a skos:prefLabel "Rivers" ; skos:broader {target} .')
    (message,) = warnings(thesaurus, "dangling-link")
    assert "Rivers" in message
    assert target.strip('"<>:') in message
    assert thesaurus.concepts[EX + "a"].broader == ()


def test_an_invented_property_is_kept_and_is_no_synonym():
    thesaurus = from_turtle(':a skos:prefLabel "rivers" ; skos:partialMatch "streams" .')
    assert "skos:partialMatch" in warnings(thesaurus, "unknown-property")[0]
    assert b"partialMatch" in thesaurus._statements.nquads()
    assert not Normalizer(thesaurus).normalize("streams").mentions


def test_the_language_option_tags_untagged_labels():
    assert from_turtle(':a skos:prefLabel "agua", "water"@en .', language="es").languages == ("en", "es")


LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
CONCEPT = '<skos:Concept rdf:about="urn:a"><skos:prefLabel>%s</skos:prefLabel></skos:Concept>\n'


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ((TURTLE + ":d skos:prefLabel .").encode(), f"line {TURTLE.count(chr(10)) + 1}"),
        (xml(CONCEPT % "a" + "<skos:Concept>text</skos:Concept>\n"), "line 3"),
        (xml(CONCEPT % "a").removesuffix(b"</rdf:RDF>"), "not well formed"),
        (b"", "empty"),
        (gzip.compress(b" \n"), "empty"),
        (b"<!DOCTYPE html>\n<html><body>404 Not Found</body></html>", "HTML page"),
        (b"<urn:a> <urn:b> <urn:c> .", "no concepts"),
        (gzip.compress(TURTLE.encode())[:-20], "damaged or incomplete"),
        (json.dumps({"@context": "http://127.0.0.1:1/c.jsonld", "@id": "urn:a"}).encode(), "fetches nothing"),
        (json.dumps({"@graph": [{"@context": ["file:///c.jsonld"]}]}).encode(), "file:///c.jsonld"),
        (xml(CONCEPT % "&x;", '<!DOCTYPE r [<!ENTITY x SYSTEM "file:///x.txt">]>'), "External entities"),
        (xml(CONCEPT % "&e9;", f'<!DOCTYPE r [<!ENTITY e0 "ha">{LAUGHS}]>'), "multiply"),
        (xml(CONCEPT % ("&x;" * 5000), f'<!DOCTYPE r [<!ENTITY x "{"a" * 9000}">]>'), "multiply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_an_error_that_names_the_cause(content, words):
    with pytest.raises(ThesaurusFileError, match=words):
        from_bytes(content)


def test_an_archive_that_expands_without_bound_is_refused():
    with pytest.raises(LimitError, match="expands"):
        from_bytes(gzip.compress(bytes(2**24)) * 10)


# Counted in the files with rdflib. STW has 6,244 typed skos:Concept, and deprecated ones typed with a subclass.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "concepts", "labels"),
    [
        ("agrovoc-en.rdf.gz", 32_035, 40_518),
        ("agrovoc-es.ttl.gz", 31_032, 31_032),
        ("cie-o.ttl.gz", 4_205, 7_550),
        ("football.ttl.gz", 1_518, 2_833),
        ("medic.ttl.gz", 11_915, 76_237),
        ("mesh.ttl.gz", 30_764, 168_170),
        ("nasa.ttl.gz", 18_336, 22_839),
        ("spines.ttl.gz", 8_031, 10_868),
        ("stw.ttl.gz", 7_394, 35_568),
        ("uat-2014-skosxl.rdf.gz", 1_920, 3_224),
        ("uat.rdf.gz", 2_372, 4_250),
        ("unesco-2016.ttl.gz", 4_414, 31_536),
        ("unesco.ttl", 4_420, 31_623),
        ("yso-fi.ttl.gz", 35_999, 35_999),
    ],
)
def test_real_thesauri_have_the_right_counts(name, concepts, labels):
    thesaurus = shared_thesaurus(name)
    assert (len(thesaurus.concepts), sum(len(c.labels) for c in thesaurus.concepts.values())) == (concepts, labels)
