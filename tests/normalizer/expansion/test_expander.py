import pytest

from tests.normalizer.expansion.waterways import large_tree, waterways
from tests.samples import EX, from_turtle
from usefor import InvalidInputError, LimitError, Normalizer, NotFoundError
from usefor._expansion import Expander


@pytest.fixture(scope="module")
def expand():
    return Expander(waterways(), "en").expand


def terms(expansion, *relations):
    every = (term for group in expansion.groups for term in group.terms)
    return {term.text: term.weight for term in every if not relations or term.relation in relations}


def boosts(expansion):
    return {clause.text: clause.boost for clause in expansion.clauses}


@pytest.mark.parametrize(
    ("options", "neighbours"),
    [
        ({}, "canoes harbours"),
        ({"scope": "exact"}, ""),
        ({"scope": "hierarchical"}, "canoes dugouts"),
        ({"scope": "associative"}, "harbours"),
        ({"scope": "complete"}, "canoes dugouts harbours vehicles"),
        ({"scope": "hierarchical", "narrower_depth": 1}, "canoes"),
        ({"scope": "complete", "narrower_depth": 0, "broader_depth": 0}, "harbours"),
        ({"scope": "exact", "broader_depth": -1}, "vehicles"),
        ({"scope": "hierarchical", "translations": ["es"]}, "barcos canoes canoas dugouts"),
    ],
)
def test_scopes_and_depths(expand, options, neighbours):
    equivalents = {"boats", "vessels", "watercraft", "small craft", "baots"}
    assert set(terms(expand("boats", **options))) == equivalents | set(neighbours.split())


def test_weight_falls_with_distance(expand):
    weight = terms(expand("boats", scope="complete"))
    assert 1 == weight["boats"] > weight["vessels"] > weight["canoes"] > weight["dugouts"] > 0


def test_broader_terms_come_only_when_asked(expand):
    assert "boats" not in terms(expand("canoes")) | terms(expand("canoes", scope="hierarchical"))
    assert "boats" in terms(expand("canoes", broader_depth=1), "broader")


def test_each_concept_is_one_group_and_what_was_typed_counts_once(expand):
    expansion = expand("Vessels and creeks and canoes, vessels")
    assert [group.text for group in expansion.groups] == ["Vessels", "creeks", "canoes"]
    asked = [clause.text.lower() for clause in expansion.clauses]
    assert len(asked) == len(set(asked))
    assert [clause.text for clause in expansion.clauses if clause.boost >= 1] == ["Vessels", "creeks", "canoes"]


def test_forms_of_one_word_divide_their_boost(expand):
    boost = boosts(expand("boat"))
    assert boost["boat"] == 1
    assert boost["boats"] == boost["vessels"] / 2


def test_bokmal_has_the_norwegian_stemmer():
    thesaurus = from_turtle(':a skos:prefLabel "skip"@nb ; skos:altLabel "båt"@nb, "båter"@nb, "fartøy"@nb .')
    boost = boosts(Expander(thesaurus, "nb").expand("skip"))
    assert boost["båt"] == boost["fartøy"] / 2


@pytest.mark.parametrize(
    ("query", "lucene"),
    [
        ("the price of tea", "the OR price OR of OR tea"),
        ("to be or not", '"to" OR be OR "or" OR "not"'),
        ("C++ 3.5 O'Brien's", '"C++" OR "3.5" OR "O\'Brien\'s"'),
    ],
)
def test_a_query_with_no_concept_keeps_its_words(expand, query, lucene):
    assert expand(query).to_lucene() == lucene


def test_beside_a_concept_other_words_weigh_less_and_function_words_go(expand):
    boost = boosts(expand("the WHO on anemia's cost AND back"))
    assert boost == {"WHO": 0.6, "anemia": 1, "cost": 0.6, "back": 0.1}


@pytest.mark.parametrize(
    ("query", "words"), [("vitamin a", "vitamin a"), ("angle of attack", "angle attack"), ("A type A", "type A")]
)
def test_a_letter_that_means_something_stays(query, words):
    labels = ("vitamin A", "angle of attack", "type")
    thesaurus = from_turtle("".join(f':c{n} skos:prefLabel "{label}"@en .' for n, label in enumerate(labels)))
    clauses = Expander(thesaurus, "en").expand(query).clauses
    assert [clause.text for clause in clauses if not clause.is_phrase] == words.split()


def test_labels_are_asked_for_as_documents_write_them():
    thesaurus = from_turtle("""
        :a skos:prefLabel "probe"@en ;
            skos:altLabel "Mercury (planet)"@en, "anemia, sickle cell"@en, "oils, fats and waxes"@en, "&"@en .
    """)
    found = terms(Expander(thesaurus, "en").expand("probe"), "equivalent")
    assert set(found) == {"Mercury", "sickle cell anemia", "anemia, sickle cell", "oils, fats and waxes"}


def test_a_cycle_ends():
    thesaurus = from_turtle(
        ':a skos:prefLabel "hens"@en ; skos:broader :b . :b skos:prefLabel "eggs"@en ; skos:broader :a .'
    )
    (group,) = Expander(thesaurus, "en").expand("hens", scope="complete", broader_depth=-1).groups
    assert [term.text for term in group.terms] == ["hens", "eggs"]


def test_a_large_tree_is_capped_best_first():
    expander = Expander(large_tree(), "en")
    expansion = expander.expand("things", scope="hierarchical")
    assert expansion.truncated
    assert len(terms(expansion)) == 301
    assert {f"kind{n}" for n in range(40)} < set(terms(expansion))
    assert set(terms(expander.expand("things", limit=41), "narrower")) == {f"kind{n}" for n in range(40)}
    assert not expander.expand("things").truncated


def test_the_cap_counts_the_typed_words_and_never_drops_one():
    words = [f"word{n}" for n in range(499)]
    expansion = Expander(large_tree(), "en").expand(" ".join([*words, "things"]), scope="complete", limit=1000)
    assert len(expansion.clauses) == 1000
    assert set(words) < set(boosts(expansion))


def test_concepts_by_uri(expand):
    expansion = expand(uris=[EX + "rivers", EX + "canoes"])
    assert [group.text for group in expansion.groups] == ["rivers", "canoes"]
    assert terms(expansion) == {"rivers": 1, "streams": 1, "brooks": 1, "creeks": 1, "canoes": 1, "dugouts": 0.2}


def test_a_concept_with_no_label_in_the_language_falls_back():
    (group,) = Expander(waterways(), "es").expand(uris=[EX + "harbours"], scope="exact").groups
    assert [(term.text, term.language) for term in group.terms] == [("harbours", "en")]


def test_deprecated_concepts_lead_to_their_successors_and_are_never_added():
    thesaurus = from_turtle("""
        :old skos:prefLabel "wireless"@en ; owl:deprecated true ; dct:isReplacedBy :new ; skos:broader :media .
        :new skos:prefLabel "radio"@en . :media skos:prefLabel "media"@en .
    """)
    expander = Expander(thesaurus, "en")
    assert set(terms(expander.expand("wireless"))) == {"wireless", "radio"}
    assert set(terms(expander.expand(uris=[EX + "old"]))) == {"radio"}
    assert set(terms(expander.expand("media"))) == {"media"}


def test_senses_that_nothing_tells_apart_share_the_weight():
    thesaurus = from_turtle("""
        :a skos:prefLabel "herons"@en ; skos:altLabel "cranes"@en .
        :b skos:prefLabel "hoists"@en ; skos:altLabel "cranes"@en .
    """)
    assert terms(Expander(thesaurus, "en").expand("cranes")) == {"cranes": 1, "herons": 0.15, "hoists": 0.15}


def test_mappings_hold_whichever_side_states_them():
    own = from_turtle(':boats skos:prefLabel "boats"@en ; skos:exactMatch :ships, :unknown .')
    other = from_turtle("""
        :ships skos:prefLabel "ships"@en, "buques"@es .
        :craft skos:prefLabel "craft"@en ; skos:closeMatch :boats .
        :yachts skos:prefLabel "yachts"@en ; skos:broadMatch :boats .
        :goods skos:prefLabel "goods"@en ; skos:narrowMatch :boats .
    """)
    expand = Expander(own, "en", mapped={"other": other}).expand
    assert list(terms(expand("boats", scope="exact"), "mapped")) == ["ships", "craft"]
    assert list(terms(expand("boats", scope="hierarchical"), "mapped")) == ["ships", "craft", "yachts"]
    assert "goods" in terms(expand("boats", scope="complete"), "mapped")
    assert "buques" in terms(expand("boats", translations=["es"]), "mapped")


def test_exact_matches_hold_through_a_third_vocabulary():
    own = from_turtle(':boats skos:prefLabel "boats"@en ; skos:exactMatch :hub .')
    other = from_turtle(':ships skos:prefLabel "ships"@en ; skos:exactMatch :hub .')
    expansion = Expander(own, "en", mapped={"other": other}).expand("boats", scope="complete")
    assert terms(expansion) == {"boats": 1, "ships": 0.3}


def test_feedback_adds_what_the_best_documents_dwell_on(expand):
    documents = ["The streams carry salmon and canoes.", "Salmon in streams, 1999.", "A weir."]
    expansion = expand("canoes", feedback=documents)
    drawn = {term.text: term for term in expansion.groups[-1].terms}
    assert set(drawn) == {"streams", "salmon", "canoes", "carry", "weir"}
    assert (drawn["streams"].uri, drawn["salmon"].uri) == (EX + "rivers", "")
    assert drawn["streams"].weight > drawn["salmon"].weight > drawn["carry"].weight
    assert boosts(expansion)["canoes"] == pytest.approx(1 + drawn["canoes"].weight)


def test_an_earlier_document_has_more_say(expand):
    weight = terms(expand("tea", feedback=["kettles", "", "saucers"]), "feedback")
    assert weight["kettles"] > weight["saucers"]


def test_the_language_is_detected_and_a_normalizer_may_be_given():
    assert Expander(waterways()).expand("los barcos de la costa").language == "es"
    expander = Expander(Normalizer(waterways(), "en", exclude=[EX + "boats"]))
    assert set(terms(expander.expand("boats"))) == {"boats"}


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"text": " "}, InvalidInputError, "nothing to expand"),
        ({"text": "word " * 501}, LimitError, "500 words"),
        ({"scope": "wide"}, InvalidInputError, "exact, hierarchical"),
        ({"narrower_depth": -2}, InvalidInputError, "-1 for all"),
        ({"limit": 1001}, InvalidInputError, "1,000"),
        ({"translations": ["fi"]}, InvalidInputError, "en, es"),
        ({"uris": [EX + "none"]}, NotFoundError, "no concept"),
        ({"uris": [f"{EX}{n}" for n in range(101)]}, LimitError, "limit is 100"),
        ({"feedback": ["text"] * 101}, LimitError, "limit is 100"),
    ],
)
def test_mistakes_are_named(expand, options, error, message):
    with pytest.raises(error, match=message):
        expand(**{"text": "boats", **options})
