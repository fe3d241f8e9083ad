"""One pass over a corpus, which keeps of each document only its words' counts and its subjects."""

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from zlib import crc32

import numpy as np
from scipy.sparse import csr_array

from usefor import Thesaurus
from usefor._arrays import Floats, Integers, Ragged, greatest_unordered
from usefor._checkpoint import checkpoint
from usefor._subjects import habits
from usefor._subjects.associations import Vocabulary, bag_of
from usefor._subjects.evidence import Evidence, evidence_for
from usefor._subjects.lexicon import Lexicon
from usefor._subjects.ranking import chances, is_in_text, untrained_log_odds
from usefor_learning.corpus import Document

# The more documents, the fewer keys of each are kept.
_KEY_BUDGET = 24_000_000
_MIN_KEYS, _MAX_KEYS = 40, 5_000
_MAX_VOCABULARY = 400_000
_FEWEST_TO_SIFT = 10
_EXAMPLES = 3_000


@dataclass(frozen=True)
class Folds:
    """The ranker must learn from evidence like that of new documents. So each example is judged by the other folds."""

    document_count: int

    @property
    def count(self) -> int:
        return 10 if self.document_count < 500 else 5

    @property
    def held_out(self) -> range:
        return range(min(self.count, round(_EXAMPLES * self._parts / self.document_count)))

    def of(self, document: Document) -> int:
        """By its text, so that copies fall together. Of a large corpus, the last fold has most."""
        return min(crc32(document.text.encode(errors="replace")) % self._parts, self.count - 1)

    @property
    def _parts(self) -> int:
        return max(self.count, self.document_count // _EXAMPLES)


@dataclass(frozen=True)
class Survey:
    folds: Integers
    """By document."""
    tallies: Floats
    """By fold, tally and concept."""
    subject_concepts: Integers
    subjects: csr_array
    """A row for each document, and a column for each of `subject_concepts`."""
    vocabulary: Vocabulary
    bags: Ragged
    bag_counts: Integers

    def vectors(self, documents: Integers) -> csr_array:
        rows = (slice(*self.bags.bounds[document : document + 2]) for document in documents)
        keys, values = zip(
            *(self.vocabulary.vector((self.bags.values[r], self.bag_counts[r])) for r in rows), strict=True
        )
        bounds = np.cumsum([0, *map(len, keys)])
        return csr_array((np.concatenate(values), np.concatenate(keys), bounds), (len(keys), len(self.vocabulary.keys)))


def indexed(documents: Iterable[Document], thesaurus: Thesaurus) -> Iterator[tuple[Document, Integers]]:
    """Those that have subjects, with the numbers of those concepts."""
    for document in documents:
        if document.subjects:
            yield document, np.unique(list(map(thesaurus._concepts.number, document.subjects)))


def survey(documents: Iterable[Document], thesaurus: Thesaurus, lexicon: Lexicon, folds: Folds) -> Survey:
    tallies = np.zeros((folds.count, len(habits.TALLIES), len(thesaurus.concepts)), np.float32)
    most_keys = min(max(_KEY_BUDGET // folds.document_count, _MIN_KEYS), _MAX_KEYS)
    fold_of, keys, counts, key_bounds = array("b"), array("i"), array("h"), array("q", [0])
    subjects, subject_bounds = array("i"), array("q", [0])
    for done, (document, chosen) in enumerate(indexed(documents, thesaurus)):
        checkpoint("Analysing the documents", done / folds.document_count)
        terms = lexicon.terms(document.text)
        fold_of.append(folds.of(document))
        _tally(tallies[fold_of[-1]], evidence_for(document.text, terms, lexicon, chosen), chosen)
        its_keys, its_counts = bag_of(terms)
        kept = np.sort((-its_counts).argsort(kind="stable")[:most_keys])
        keys.frombytes(its_keys[kept].tobytes())
        counts.frombytes(its_counts[kept].clip(0, 2**15 - 1).astype(np.int16).tobytes())
        key_bounds.append(len(keys))
        subjects.extend(chosen.tolist())
        subject_bounds.append(len(subjects))
    subject_concepts, columns = np.unique(subjects, return_inverse=True)
    matrix = csr_array((np.ones(len(columns), np.float32), columns, subject_bounds))
    bags = Ragged(np.asarray(key_bounds), np.asarray(keys))
    vocabulary = _vocabulary(bags.values, folds.document_count)
    return Survey(np.asarray(fold_of), tallies, subject_concepts, matrix, vocabulary, bags, np.asarray(counts))


def _tally(tallies: Floats, evidence: Evidence, chosen: Integers) -> None:
    concepts, in_text = evidence.concepts, is_in_text(evidence)
    tallies[habits.CHOSEN, chosen] += 1
    tallies[habits.IN_TEXT, concepts] += in_text
    tallies[habits.CHOSEN_IN_TEXT, chosen] += in_text[concepts.searchsorted(chosen)]
    tallies[habits.EXPECTED, concepts] += in_text * chances(untrained_log_odds(evidence))
    tallies[habits.PROMINENCE, concepts] += evidence["relative count"]


def _vocabulary(keys: Integers, document_count: int) -> Vocabulary:
    """In all but the smallest corpus, a word that one document has is a name or a slip more often than a clue."""
    distinct, frequencies = np.unique(keys, return_counts=True)
    common = (frequencies > (document_count >= _FEWEST_TO_SIFT)).nonzero()[0]
    common = np.sort(common[greatest_unordered(frequencies[common].astype(float), _MAX_VOCABULARY)])
    return Vocabulary(distinct[common], (np.log(document_count / frequencies[common]) + 1).astype(np.float32))
