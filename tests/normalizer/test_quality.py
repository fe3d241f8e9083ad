import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.samples import EX, from_bytes, from_turtle, shared_thesaurus
from usefor import InvalidInputError
from usefor._editing.finishing import finished
from usefor._editing.labels import rename_label
from usefor._editing.workspace import Workspace
from usefor._model.hierarchy import reachable
from usefor._quality.ancestry import Ancestry
from usefor._quality.rules import RULES, check, chosen_rules

SOUND = """
:s a skos:ConceptScheme .
:a a skos:Concept ; skos:prefLabel "animals"@en, "animales"@es ; skos:topConceptOf :s .
:b a skos:Concept ; skos:prefLabel "birds"@en, "aves"@es ; skos:inScheme :s ; skos:broader :a ; skos:notation "1" .
:c a skos:Concept ; skos:prefLabel "crows"@en, "cuervos"@es ; skos:inScheme :s ; skos:broader :b .
:d a skos:Concept ; skos:prefLabel "dogs"@en, "perros"@es ; skos:inScheme :s ; skos:broader :a ; skos:related :c .
"""
NEW = ':e a skos:Concept ; skos:inScheme :s ; skos:prefLabel "eels"@en, "anguilas"@es'

# Each breaks its own rule once and no other; then comes a part of the message.
FAULTS = {
    "disjoint-classes": (":s a skos:Collection .", "both a skos:ConceptScheme and a skos:Collection"),
    "label-in-two-roles": (':b skos:hiddenLabel "aves"@es .', '"aves"@es as preferred and hidden'),
    "several-preferred-labels": (':b skos:prefLabel "pájaros"@es .', '"aves"@es and "pájaros"@es'),
    "related-to-ancestor": (":a skos:related :c .", '"crows" is related to its own ancestor "animals"'),
    "conflicting-mappings": (":b skos:exactMatch <urn:x> . <urn:x> skos:broadMatch :b .", "skos:narrowMatch"),
    "malformed-label": (":b xl:altLabel :formless .", "0 literal forms"),
    "no-preferred-label": (":e a skos:Concept ; skos:inScheme :s ; skos:broader :a .", f"<{EX}e>"),
    "cycle": (":b skos:broader :b .", '"birds" is broader than itself'),
    "dangling-link": (":b skos:narrower :gone .", f"<{EX}gone> is not a concept"),
    "shared-preferred-label": (NEW.replace("eels", "Dogs") + " ; skos:broader :a .", "descriptor of 2 concepts"),
    "entry-term-is-descriptor": (':b skos:altLabel "crows"@en .', 'entry term of "birds"'),
    "shared-notation": (':c skos:notation "1" .', '"birds" and "crows"'),
    "related-to-itself": (":b skos:related :b .", '"birds"'),
    "top-concept-with-broader": (":s skos:hasTopConcept :b .", 'under "animals"'),
    "redundant-broader": (":a skos:narrower :c .", 'under "animals" directly, and also through "birds"'),
    "mapping-inside-scheme": (":d skos:closeMatch :b .", "skos:closeMatch"),
    "link-to-deprecated": (":b owl:deprecated true .", '"crows" has the deprecated "birds"'),
    "orphan": (NEW + " .", '"eels"'),
    "missing-translation": (NEW.replace(', "anguilas"@es', "") + " ; skos:broader :a .", "no descriptor in es"),
    "missing-language": (':b skos:altLabel "fowl" .', '"fowl"'),
    "unknown-property": (':b skos:prefLable "x" .', "skos:prefLable"),
    "reading-problem": (":b rdfs:seeAlso <http://example.org/a b> .", "not an IRI"),
    "shared-entry-term": (':b skos:altLabel "pets"@en . :d skos:altLabel "pets"@en .', '"birds" and "dogs"'),
    "untidy-label": (':b skos:altLabel "fowl\\n"@en .', r'"fowl\n"@en'),
    "undeclared-top-concept": (NEW + " ; skos:related :d .", '"eels"'),
    "outside-schemes": (NEW.replace("skos:inScheme :s", "skos:broader :a") + " .", '"eels"'),
    "polyhierarchy": (NEW + " ; skos:broader :b, :d .", '"birds" and "dogs"'),
}


def broken(thesaurus, language=""):
    return {rule.name: findings for rule, findings in check(thesaurus, language).items() if findings}


def test_a_sound_thesaurus_has_no_findings():
    assert broken(from_turtle(SOUND)) == {}


@pytest.mark.parametrize("name", [rule.name for rule in RULES])
def test_each_fault_is_found_once(name):
    fault, words = FAULTS[name]
    found = broken(from_turtle(SOUND + fault))
    assert set(found) - {"polyhierarchy"} == {name} - {"polyhierarchy"}
    (finding,) = found[name]
    assert words in finding.message


def test_no_rule_has_lost_its_name():
    assert set(FAULTS) == {rule.name for rule in RULES}


@pytest.mark.parametrize(
    "fault",
    [
        ":s skos:hasTopConcept :gone .",
        ":g a skos:Collection ; skos:member :gone .",
        ":g a skos:OrderedCollection ; skos:memberList (:a :gone) .",
        ":gone skos:broader :a .",
        ':a skos:related "gone" .',
        NEW + " ; dct:isReplacedBy :gone .",
    ],
)
def test_dangling_links_of_every_kind(fault):
    (finding,) = broken(from_turtle(SOUND + fault))["dangling-link"]
    assert "gone" in finding.message


def test_a_link_that_a_reader_left_out_is_dangling():
    table = b"id,term,broader id\n1,animals,\n2,birds,1\n3,crows,99\n"
    (finding,) = broken(from_bytes(table, language="en"))["dangling-link"]
    assert "99" in finding.message


def test_a_dangling_link_is_found_once_after_its_concept_is_renamed():
    work = Workspace(from_turtle(SOUND + ":b skos:narrower :gone ."))
    rename_label(work, EX + "b", "birds", "en", "fowl")
    (finding,) = broken(finished(work))["dangling-link"]
    assert '"fowl"' in finding.message


def test_schemes_are_checked_apart():
    other = """
    :t a skos:ConceptScheme .
    :x skos:prefLabel "dogs"@en, "perros"@es ; skos:topConceptOf :t ; skos:exactMatch :d ; skos:broader :b .
    """
    assert broken(from_turtle(SOUND + other)) == {}


def test_a_cycle_is_one_finding_with_its_concepts_by_label():
    (finding,) = broken(from_turtle(SOUND + ":a skos:broader :c ."), "es")["cycle"]
    assert [(name.label, name.uri) for name in finding.concepts] == [
        ("animales", EX + "a"),
        ("aves", EX + "b"),
        ("cuervos", EX + "c"),
    ]


def test_a_very_deep_hierarchy():
    chain = "".join(f':c{n} skos:prefLabel "c{n}"@en ; skos:broader :c{n - 1}, :c0 .' for n in range(1, 3_000))
    assert len(broken(from_turtle(':c0 skos:prefLabel "top"@en .' + chain))["redundant-broader"]) == 2_998


@given(st.sets(st.tuples(st.sampled_from("abcdefghi"), st.sampled_from("abcdefghi")), max_size=16), st.booleans())
def test_ancestry_agrees_with_a_plain_walk(links, acyclic):
    broader = {x: {b for a, b in links if a == x and (a < b or not acyclic)} for x in "abcdefghi"}
    ancestry = Ancestry(broader)
    for uri, parents in broader.items():
        assert {x for x in broader if ancestry.is_above(x, uri)} == {*parents, *reachable(parents, broader.get)}


def test_rules_are_chosen_by_name():
    assert "polyhierarchy" not in [rule.name for rule in chosen_rules()]
    assert [rule.name for rule in chosen_rules(["cycle", "orphan"], ["orphan"], True)] == ["cycle", "polyhierarchy"]
    with pytest.raises(InvalidInputError, match=r"no rule named 'orphans'.*orphan,"):
        chosen_rules(ignore=["orphans"])


@pytest.mark.slow
def test_stw_has_the_redundant_links_that_skosify_finds():
    assert len(broken(shared_thesaurus("stw.ttl.gz"))["redundant-broader"]) == 3_447
