import pytest

from tests.normalizer.expansion.engines import lucene_synonyms
from tests.normalizer.expansion.waterways import AWKWARD_LABELS, awkward, waterways
from tests.samples import from_turtle, shared_thesaurus
from usefor import write_thesaurus


def synonyms(thesaurus, language="en"):
    return write_thesaurus(thesaurus, "solr-synonyms", language=language).decode()


def rules(thesaurus):
    return [line for line in synonyms(thesaurus).splitlines() if not line.startswith("#")]


def test_equivalent_terms_share_a_line_and_hidden_ones_lead_one_way():
    assert rules(waterways()) == [
        r"anemia\, sickle cell, sickle cell anemia, drepanocytosis",
        "baots => baots, boats, small craft, vessels, watercraft",
        "boats, small craft, vessels, watercraft",
        "rivers, brooks, creeks, streams",
    ]


def test_a_retired_label_leads_to_its_successor():
    thesaurus = from_turtle("""
        :old skos:prefLabel "wireless"@en ; owl:deprecated true ; dct:isReplacedBy :new .
        :new skos:prefLabel "radio"@en .
        :gone skos:prefLabel "ether"@en ; skos:altLabel "aether"@en ; owl:deprecated true .
    """)
    assert rules(thesaurus) == ["wireless => wireless, radio"]


def test_a_qualifier_is_dropped_only_where_it_tells_nothing_apart():
    thesaurus = from_turtle("""
        :a skos:prefLabel "Mercury (metal)"@en ; skos:altLabel "quicksilver"@en .
        :b skos:prefLabel "Mercury (planet)"@en .
        :c skos:prefLabel "Mars (planet)"@en .
    """)
    assert rules(thesaurus) == ["Mars (planet), Mars", "Mercury (metal), quicksilver"]


def test_special_characters_are_escaped_and_a_label_with_no_word_is_reported():
    assert {r"probe8, \#1 oil", r"probe9, a4 \=\> b4", "probe7, C++"} < set(rules(awkward()))
    assert "# Left out, as it has no letter or digit: & <http://example.org/c0>" in synonyms(awkward())


@pytest.mark.slow
def test_lucene_reads_an_escaped_comma_as_text():
    texts = ["anemia", "sickle cell anemia", "baots", "boats"]
    anemia, sickle, misspelt, boats = lucene_synonyms(synonyms(waterways()), texts, "standard")
    assert anemia == {"anemia"}
    assert "drepanocytosis" in sickle
    assert misspelt == boats | {"baots"} != boats


@pytest.mark.slow
@pytest.mark.parametrize("analyzer", ["standard", "whitespace"])
def test_lucene_reads_awkward_labels(analyzer):
    found = lucene_synonyms(synonyms(awkward()), [label.replace("\0", " ") for label in AWKWARD_LABELS], analyzer)
    assert [{word for word in words if "probe" in word} for words in found] == [
        {f"probe{n}"} for n in range(len(AWKWARD_LABELS))
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "language", "term", "synonym"),
    [("mesh.ttl.gz", "en", "mucoviscidosis", "fibrosis"), ("spines.ttl.gz", "es", "cancer", "neoplasmas")],
)
def test_lucene_reads_a_real_thesaurus(name, language, term, synonym):
    assert synonym in lucene_synonyms(synonyms(shared_thesaurus(name), language), [term], "standard")[0]
