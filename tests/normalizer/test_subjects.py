import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.samples import EX, from_turtle
from usefor import InvalidInputError
from usefor._subjects.evidence import evidence_for
from usefor._subjects.lexicon import lexicon_of
from usefor._subjects.suggester import SubjectSuggester

THESAURUS = from_turtle("""
:cancer skos:prefLabel "Breast cancer"@en, "Cáncer de mama"@es ; skos:altLabel "Mammary carcinoma"@en .
:cf skos:prefLabel "Cystic fibrosis"@en . :fibrosis skos:prefLabel "Fibrosis"@en . :california skos:prefLabel "CF"@en .
:organs skos:prefLabel "Organs"@en . :organizations skos:prefLabel "Organizations"@en .
:irrigation skos:prefLabel "Irrigation"@en . :order skos:prefLabel "Order"@en .
:aids skos:prefLabel "AIDS"@en . :only skos:prefLabel "Only child"@en . :vitamin skos:prefLabel "Vitamin A"@en .
:fungi skos:prefLabel "Fungi"@en .
:wheat skos:prefLabel "Wheat"@en . :maize skos:prefLabel "Maize"@en .
:planet skos:prefLabel "Mercury (planet)"@en ; skos:related :orbits . :orbits skos:prefLabel "Orbits"@en .
:metal skos:prefLabel "Mercury (liquid)"@en ; skos:related :poisons . :poisons skos:prefLabel "Poisons"@en .
:corn skos:prefLabel "Indian corn"@en ; owl:deprecated true ; dct:isReplacedBy :maize .
:phlogiston skos:prefLabel "Phlogiston"@en ; owl:deprecated true .
""")
SUGGESTER = SubjectSuggester(THESAURUS, "en")


def ranked(text, suggester=SUGGESTER, **options):
    return [subject.uri.removeprefix(EX) for subject in suggester.suggest(text, **options)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Cancers of the breast", ["cancer"]),
        ("A mammary carcinoma", ["cancer"]),
        ("The fields were irrigated", ["irrigation"]),
        ("A fungus", ["fungi"]),
        ("Two organizations", ["organizations"]),
        ("AIDS is spreading", ["aids"]),
        ("Hearing aids", []),
        ("She is an only child", ["only"]),
        ("She has a child", []),
        ("Lack of vitamin A", ["vitamin"]),
        ("Lack of vitamins", []),
        ("We left in order to rest", []),
        ("In order to", []),
        ("The order to leave", ["order"]),
        ("Law and order", ["order"]),
        ("See https://example.org/wheat/index.html", []),
        ("Indian corn", ["maize"]),
        ("Phlogiston", []),
        ("", []),
    ],
)
def test_what_counts_as_naming_a_concept(text, expected):
    assert ranked(text) == expected


@pytest.mark.parametrize(("one", "other"), [("wheat", "maize"), ("maize", "wheat")])
def test_frequency_and_position_count(one, other):
    assert ranked(f"We grew {other} once, then {one}, {one}, and again {one}.") == [one, other]
    assert ranked(f"{one} today. Prices rose last year, farmers say, as did those of {other}.") == [one, other]


def test_a_label_inside_a_longer_one_counts_for_little():
    assert ranked("Cystic fibrosis. On cystic fibrosis, and wheat.") == ["cf", "wheat", "fibrosis"]


def test_neighbours_decide_between_homographs():
    assert ranked("Mercury and its orbit").index("planet") < ranked("Mercury and its orbit").index("metal")
    assert ranked("Mercury, a poison").index("metal") < ranked("Mercury, a poison").index("planet")


def test_an_abbreviation_means_what_the_text_says():
    found = {s.uri: s.mention_count for s in SUGGESTER.suggest("Cystic fibrosis (CF) is rare. CF is inherited.")}
    assert found[EX + "cf"] == 3
    assert EX + "california" not in found


def test_words_apart_are_weaker_than_a_mention():
    [apart], [together] = SUGGESTER.suggest("The breast. A cancer."), SUGGESTER.suggest("The breast cancer.")
    assert (apart.mention_count, together.mention_count) == (0, 1)
    assert apart.score < together.score


@pytest.mark.parametrize(
    ("opening", "length", "in_title", "is_early"),
    [
        ("Cancer and the cow's breast", 100, 1, 1),
        ("A report on the cancer of cows", 100, 0.5, 0),
        ("A report on the cows." + " Foreword." * 30 + " Cancer. Breast.", 100, 0, 0),
        ("A report on the cows." + " Foreword." * 30 + " Cancer. Breast.", 5_000, 0, 1),
    ],
)
def test_where_the_words_of_a_descriptor_first_come(opening, length, in_title, is_early):
    text, lexicon = f"{opening}\n{'Text. ' * length} Breast cancer.", lexicon_of(THESAURUS, "en")
    evidence = evidence_for(text, lexicon.terms(text), lexicon, np.zeros(0, int))
    assert (*evidence["title words"], *evidence["all words early"]) == (in_title, is_early)


def test_limit_min_score_and_descriptor_language():
    text = "Breast cancer. Breast cancer and wheat."
    first, second = SUGGESTER.suggest(text)
    assert ranked(text, limit=1) == ranked(text, min_score=(first.score + second.score) / 2) == ["cancer"]
    assert SubjectSuggester(THESAURUS, "en", descriptor_language="es").suggest(text)[0].pref_label == "Cáncer de mama"
    assert ranked("los canceres de mama", SubjectSuggester(THESAURUS, "es")) == ["cancer"]


@pytest.mark.parametrize(
    ("language", "label", "text"),
    [("sv", "skogar", "om skogen"), ("ru", "рыболовство", "о рыболовстве"), ("zh", "森林", "中国的森林很多")],
)
def test_a_language_with_no_analyzer_of_its_own(language, label, text):
    assert ranked(text, SubjectSuggester(from_turtle(f':c skos:prefLabel "{label}"@{language} .'), language)) == ["c"]


def test_a_thesaurus_whose_labels_have_no_words():
    assert ranked("the", SubjectSuggester(from_turtle(':c skos:prefLabel "the"@en, "--"@es .'), "en")) == []


def test_bad_arguments_are_explained():
    with pytest.raises(InvalidInputError, match="no labels in 'de'"):
        SubjectSuggester(THESAURUS, "de")
    with pytest.raises(InvalidInputError, match="limit is 0"):
        SUGGESTER.suggest("wheat", limit=0)
    with pytest.raises(InvalidInputError, match="min_score is nan"):
        SUGGESTER.suggest("wheat", min_score=float("nan"))


@given(st.lists(st.sampled_from("wheat cystic fibrosis (CF) ( in order to a . \n 's www.x".split(" ")) | st.text()))
def test_any_text_gives_distinct_subjects_best_first(words):
    subjects = SUGGESTER.suggest(" ".join(words))
    scores = [subject.score for subject in subjects]
    assert scores == sorted(scores, reverse=True)
    assert all(0 <= score <= 1 for score in scores)
    assert len({subject.uri for subject in subjects}) == len(subjects)
