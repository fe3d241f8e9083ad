from dataclasses import replace
from itertools import islice
from statistics import mean

import numpy as np
import pytest
from scipy.optimize import approx_fprime

from tests.learning.indexed_documents import THESAURUS, documents
from tests.samples import EX, from_turtle, shared_file, shared_thesaurus
from usefor import StorageError
from usefor._arrays import Ragged
from usefor._subjects import model as model_module
from usefor._subjects.associations import Associations, Vocabulary
from usefor._subjects.experience import FEATURES
from usefor._subjects.model import SubjectModel
from usefor._subjects.network import Network
from usefor._subjects.suggester import SubjectSuggester, TrainedSuggester
from usefor_learning.corpora.reading import read_corpus
from usefor_learning.corpora.references import References
from usefor_learning.corpus import Document
from usefor_learning.subjects import ranker, ridge, survey, train_subjects

FIRST_VERSION = from_turtle(THESAURUS)
AT_SEA = "Questionnaires on trawlers and their nets"


def suggester(content, thesaurus=FIRST_VERSION):
    model = SubjectModel.from_bytes(content)
    return TrainedSuggester(thesaurus, model.language, model.experience(thesaurus), model.network)


def accuracy(suggester):
    return mean(suggester.suggest(d.text)[0].uri in d.subjects for d in documents(20, seed=1))


@pytest.fixture(scope="module")
def model():
    return train_subjects(FIRST_VERSION, "en", list(documents(25)))[0]


def test_25_documents_teach_what_is_implied_and_what_misleads(model):
    assert accuracy(SubjectSuggester(FIRST_VERSION, "en")) < 0.5
    assert accuracy(suggester(model)) == 1
    best = suggester(model).suggest(AT_SEA)[0]
    assert (best.uri, best.mention_count) == (EX + "fishing", 0)


def test_a_text_with_no_words_has_no_subjects(model):
    assert suggester(model).suggest(" ... ") == []


def test_training_is_repeatable(model):
    assert train_subjects(from_turtle(THESAURUS), "en", list(documents(25)))[0] == model


@pytest.mark.parametrize("text", ["Herring", "..."])
def test_one_document_spoils_nothing(text):
    trained = suggester(train_subjects(FIRST_VERSION, "en", [Document("d", text, (EX + "fishing",))])[0])
    assert trained.suggest("Soil erosion on slopes")[0].uri == EX + "soil"


def test_a_corpus_too_large_for_one_batch(monkeypatch):
    monkeypatch.setattr(ridge, "_BATCH_SIZE", 16)
    monkeypatch.setattr(survey, "_EXAMPLES", 10)
    assert len(survey.Folds(120).held_out) == 1
    assert accuracy(suggester(train_subjects(FIRST_VERSION, "en", list(documents(120)))[0])) == 1


def test_a_model_serves_the_next_version(model):
    replaced = ":fishing owl:deprecated true ; dct:isReplacedBy :catch . :catch skos:prefLabel 'Fisheries'@en ."
    later = suggester(model, from_turtle(f"{THESAURUS} {replaced} :bees skos:prefLabel 'Beekeeping'@en ."))
    assert later.suggest(AT_SEA)[0].uri == EX + "catch"
    assert EX + "bees" in [subject.uri for subject in later.suggest("Beekeeping", 2)]
    without = suggester(model, from_turtle(THESAURUS.replace(":fishing", ":other")))
    assert {subject.uri for subject in without.suggest(AT_SEA)}.isdisjoint({EX + "fishing", EX + "other"})


def test_a_model_that_cannot_be_read_says_so(model, monkeypatch):
    with pytest.raises(StorageError, match="damaged"):
        SubjectModel.from_bytes(model[:-20])
    monkeypatch.setattr(model_module, "MODEL_FORMAT", 0)
    with pytest.raises(StorageError, match="another version"):
        SubjectModel.from_bytes(model)


def test_a_model_from_before_a_feature_was_added_still_serves(model, monkeypatch):
    whole, kept = SubjectModel.from_bytes(model), np.array(FEATURES) != "title words"
    network = Network(whole.network.direct[kept], whole.network.hidden[:, kept], whole.network.output)
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(model_module, "FEATURES", np.array(FEATURES)[kept].tolist())
        older = replace(whole, network=network).to_bytes()
        with pytest.raises(StorageError, match="another version"):
            SubjectModel.from_bytes(model)
    widened = SubjectModel.from_bytes(older).network
    assert np.array_equal(widened.direct, whole.network.direct * kept)
    assert np.array_equal(widened.hidden, whole.network.hidden * kept)


def test_association_scores_are_the_product_of_the_vector_and_the_weights():
    random = np.random.default_rng(0)
    table = random.normal(size=(40, 300)) * (random.random((40, 300)) < np.linspace(0, 0.3, 40)[:, None])
    keys, subjects = table.nonzero()
    vocabulary, biases = Vocabulary(np.arange(40), np.ones(40, np.float32)), random.normal(size=300)
    associations = Associations(vocabulary, Ragged.grouped(keys, subjects, 40), table[keys, subjects], biases)
    bag = np.array([0, 7, 20, 39, 99]), np.ones(5, int)
    assert associations.scores(bag) == pytest.approx(table[[0, 7, 20, 39]].sum(0) / 2 + biases, abs=1e-5)


def test_the_gradient_is_that_of_the_loss():
    random = np.random.default_rng(0)
    features, targets = random.normal(size=(5, len(FEATURES))), random.random(5) < 0.5
    parameters = random.normal(0, 0.1, len(FEATURES) + ranker._UNITS * (len(FEATURES) + 1))
    slopes = approx_fprime(parameters, lambda p: ranker._loss(ranker._network(p), features, targets)[0], 1e-4)
    assert ranker._loss(ranker._network(parameters), features, targets)[1] == pytest.approx(slopes, abs=0.01)


@pytest.mark.slow
def test_25_real_abstracts_help():
    mesh = shared_thesaurus("mesh.ttl.gz")
    with shared_file("data/eval/subjects-cf/train.jsonl.gz").open("rb") as file:
        real = list(map(References(mesh, "en").resolved, islice(read_corpus(file, "cf"), 125)))

    def right(suggester):
        return sum(subject.uri in d.subjects for d in real[25:] for subject in suggester.suggest(d.text, 5))

    assert right(suggester(train_subjects(mesh, "en", real[:25])[0], mesh)) > 1.2 * right(SubjectSuggester(mesh, "en"))
