import random
import re

import msgspec
import pytest

from tests.normalizer.linking.clinic import LABELS, clinic, names, spans_of, turtle
from tests.samples import EX, from_turtle
from usefor import InvalidInputError, MatchKind, Normalizer, StorageError
from usefor._checkpoint import watching
from usefor._linking.model import LinkingModel
from usefor_learning.corpus import Document, GoldMention
from usefor_learning.linking import counting, train_linker

MENTIONS = [
    *("[high blood pressure:hypertension]", "[mercury:metal]", "[breast cancer:breastCancer]", "[bad kidneys:failure]"),
    *("[heart attack:attack]", "[hemolytic anemia:anemia]"),
]
SENTENCES = [
    "The patient was admitted with {} last week.",
    "A new strain of the virus was found in those with {}.",
    "There was no history of {} in the family.",
    "We saw {} and sent her home.",
]
PROSE = "This strain was rare, but her uncle had high blood pressure for years, and ovarian cancer ran in the family."


def document(marked):
    text, mentions = "", []
    for plain, words, name in re.findall(r"([^\[]*)(?:\[(.*?):(\w+)\])?", marked):
        text += plain + words
        if words:
            mentions.append(GoldMention(len(text) - len(words), len(text), (EX + name,)))
    return Document("", text, (), tuple(mentions))


def corpus(count=25):
    chance = random.Random(0)
    return [
        document(" ".join(s.format(chance.choice(MENTIONS)) for s in chance.sample(SENTENCES, 3))) for _ in range(count)
    ]


def trained(documents):
    return LinkingModel.from_bytes(train_linker(clinic(), "en", documents)[0])


@pytest.fixture(scope="module")
def model():
    return trained(corpus())


@pytest.fixture(scope="module")
def normalizer(model):
    return Normalizer(clinic(), "en", model=model)


def test_local_wordings_are_learned_with_their_variants(normalizer):
    assert "hypertension" not in names(Normalizer(clinic(), "en").lookup("high blood pressure"))
    for term in ("high blood pressure", "blood presure, high"):
        best = normalizer.lookup(term)[0]
        assert (names([best]), best.match_kinds) == (["hypertension"], (MatchKind.LEARNED,))


def test_the_usual_sense_comes_first_and_hides_no_other(normalizer):
    first, *others = normalizer.lookup("mercury", limit=1)
    assert names([first, *others]) == ["metal", "planet"]
    assert first.score > 0.9
    assert names(normalizer.normalize("mercury").concepts) == ["metal"]


def test_running_text_gains_wordings_loses_misleading_labels_and_keeps_the_rest(normalizer):
    assert names(Normalizer(clinic(), "en").normalize(PROSE).concepts) == ["strain", "ovarianCancer"]
    assert [m.text for m in normalizer.normalize(PROSE).mentions] == ["high blood pressure", "ovarian cancer"]


def test_a_query_keeps_a_label_that_misleads_in_prose(normalizer):
    assert names(normalizer.normalize("strain and bad kidneys").concepts) == ["strain", "failure"]


def test_labels_that_training_never_met_still_find_their_concepts(normalizer):
    for name in LABELS.keys() - {"planet"}:
        assert names(normalizer.lookup(LABELS[name].split("|")[0]))[0] == name


@pytest.mark.parametrize("text", ["", "...", "x " * 3_000])
def test_any_text_can_be_read(normalizer, text):
    assert normalizer.normalize(text).mentions == ()


def test_a_restriction_holds(model):
    normalizer = Normalizer(clinic(), "en", model=model, exclude=[EX + "hypertension"])
    assert names(normalizer.normalize(PROSE).concepts) == ["ovarianCancer"]


def test_another_thesaurus_is_not_affected(model):
    other = from_turtle(
        ':x a skos:Concept ; skos:prefLabel "strain"@en . :y a skos:Concept ; skos:prefLabel "ovarian cancer"@en .'
    )
    mentions = Normalizer({"a": clinic(), "b": other}, "en", model=model).normalize(PROSE).mentions
    assert [sorted({c.thesaurus for c in m.candidates}) for m in mentions] == [["b"], ["a"], ["a", "b"]]


def test_a_model_survives_a_new_version(model):
    labels = {"aardvark": "Aardvarks", "raised": "Arterial Overload"} | LABELS
    del labels["attack"]
    later = from_turtle(turtle(labels) + ":hypertension owl:deprecated true ; dct:isReplacedBy :raised .")
    text = "high blood pressure, bad kidneys, heart attack"
    result = Normalizer(later, "en", model=model).normalize(
        text, spans=spans_of(text, *text.split(", ")), min_score=0.5
    )
    assert [names(m.descriptors) for m in result.mentions] == [["raised"], ["failure"], []]


def test_training_is_repeatable_and_shows_progress(model):
    stages = set()
    with watching(lambda stage, done: stages.add(stage) if done else None):
        content, summary = train_linker(clinic(), "en", corpus())
    assert content == model.to_bytes()
    assert len(stages) >= 4
    assert (summary["documents"], summary["mentions"], summary["misleading_labels"]) == (25, 75, 1)


def test_a_list_of_terms_is_a_corpus_too():
    normalizer = Normalizer(clinic(), "en", model=trained([document(MENTIONS[0])]))
    assert "hypertension" in names(normalizer.normalize(PROSE).concepts)


def test_what_is_kept_is_bounded_and_the_common_survives(monkeypatch):
    monkeypatch.setattr(counting, "MAX_WORDINGS", 20)
    monkeypatch.setattr(counting, "SAMPLE_CHARACTERS", 4_000)
    documents = [document(f"We saw [variant {n}:coal] and {MENTIONS[0]}.") for n in range(300)]
    lessons = trained(documents)._lessons
    assert len(lessons.senses) <= 20
    assert lessons.senses["high blood pressure"] == {EX + "hypertension": 300}


def test_unknown_concepts_are_left_out_or_refused():
    stranger = document("We saw [gout:unheardOf] once.")
    assert "gout" not in trained([*corpus(2), stranger])._lessons.senses
    with pytest.raises(InvalidInputError, match="No mention of the corpus"):
        train_linker(clinic(), "en", [stranger])


def test_a_damaged_or_newer_model_is_refused(model):
    with pytest.raises(StorageError, match="Train it again"):
        LinkingModel.from_bytes(model.to_bytes()[:100])
    for slots, values in [(b"\xff" * 4, b"\0" * 4), (b"\0" * 8, b"\0" * 4), (b"\0", b"\0")]:
        lessons = msgspec.msgpack.decode(model.to_bytes()) | {"cue_weights": {"slots": slots, "values": values}}
        with pytest.raises(StorageError, match="Train it again"):
            LinkingModel.from_bytes(msgspec.msgpack.encode(lessons))
    with pytest.raises(StorageError, match="Upgrade usefor"):
        LinkingModel.from_bytes(msgspec.msgpack.encode({"format": 99}))
