"""An inverted index from stems to labels, for one language, held in arrays."""

from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np
import Stemmer
from numpy.typing import NDArray

from usefor._arrays import Floats, Integers, Ragged, bounds_of
from usefor._checkpoint import checkpoint
from usefor._linking.paraphrases import Paraphrases, find_paraphrases
from usefor._linking.stems import LONGEST_WORD, Stems, stems_for
from usefor._linking.word_list import WordList
from usefor._matching.unspecified import without_tail
from usefor._matching.variants import qualifier_of
from usefor._memo import Memo
from usefor._model.language_tags import primary
from usefor._model.thesaurus import Table, Thesaurus
from usefor._packing import Rows, pack_rows
from usefor._text.folding import folded
from usefor._text.languages import analyzer_for
from usefor._text.words import split_each

# Raise this when stems or the rows below change: older snapshots then compile the index afresh.
_LAYOUT = 1
_MAX_LABEL_WORDS = 40
_SHORTEST_LISTED_WORD = 3

Labels = Iterable[tuple[int, int, str]]
"""Concept numbers in ascending order, each with the place and the text of a label."""


@dataclass(frozen=True)
class StemIndex:
    """Labels are numbered in the order of their concepts, and stems in alphabetical order."""

    stems: Sequence[str]
    weights: Floats
    """Of each stem: the fewer concepts have it, the greater."""
    labels: Ragged
    """The distinct stems of each label."""
    postings: Ragged
    """The labels that have each stem."""
    concepts: Integers
    places: Integers
    """Of each label, among those of its concept."""
    masses: Floats
    """Of each label: the weights of its stems together."""
    word_list: WordList
    paraphrases: Paraphrases

    @classmethod
    def load(cls, table: Table) -> "StemIndex":
        rows = Rows(table)
        stems, words, types = rows[0]
        arrays = (rows.array(number, dtype) for number, dtype in enumerate(types, 1))

        def ragged() -> Ragged:
            return Ragged(next(arrays), next(arrays))

        return cls(
            stems,
            next(arrays),
            ragged(),
            ragged(),
            next(arrays),
            next(arrays),
            next(arrays),
            WordList(words, next(arrays), next(arrays), ragged()),
            Paraphrases(ragged(), next(arrays), next(arrays)),
        )

    def packed(self) -> bytes:
        words, paraphrases = self.word_list, self.paraphrases
        parts: list[Ragged | Integers | Floats] = [
            *(self.weights, self.labels, self.postings, self.concepts, self.places, self.masses),
            *(words.stems, words.lengths, words.holders),
            *(paraphrases.substitutes, paraphrases.strengths, paraphrases.dispensability),
        ]
        arrays = [x for part in parts for x in ((part.bounds, part.values) if isinstance(part, Ragged) else (part,))]
        return pack_rows([(self.stems, words.words, [x.dtype.str for x in arrays]), *(x.data for x in arrays)])

    @cached_property
    def number_count(self) -> int:
        """The stems that are numbers come first in the alphabet."""
        return bisect_left(self.stems, ":")

    @cached_property
    def is_label(self) -> NDArray[np.bool_]:
        """For each stem, whether it names a concept by itself."""
        alone = self.labels.values[self.labels.bounds[:-1][np.diff(self.labels.bounds) == 1]]
        return np.bincount(alone[alone >= self.number_count], minlength=len(self.stems)) > 0

    def number(self, stem: str) -> int | None:
        number = bisect_left(self.stems, stem)
        return number if number < len(self.stems) and self.stems[number] == stem else None


def stem_index(thesaurus: Thesaurus, language: str) -> StemIndex:
    return thesaurus._memoized(("stems", language), lambda: StemIndex.load(stem_table(thesaurus, language)))


def stem_table(thesaurus: Thesaurus, language: str) -> Table:
    """Labels with no language tag count in every language."""

    def compile_table() -> bytes:
        counts = Memo[str, bool](lambda tag: primary(tag) in (language, ""))
        labels = ((number, place, text) for number, place, text, tag in thesaurus._concepts.labels() if counts[tag])
        return index_stems(labels, language, f"Indexing stems ({language})").packed()

    return thesaurus._table(f"stems/{_LAYOUT}/{language}/snowball {Stemmer.version()}", compile_table)


def index_stems(labels: Labels, language: str, stage: str = "") -> StemIndex:
    vocabulary = _Vocabulary(stems_for(language))
    values, lengths, concepts, places = array("i"), array("i"), array("i"), array("i")
    for number, place, words in _split(labels, language, stage):
        if stems := vocabulary.numbers_of(words[:_MAX_LABEL_WORDS]):
            values.extend(stems)
            lengths.append(len(stems))
            concepts.append(number)
            places.append(place)
    stems_in_order, renumbered, word_list = vocabulary.sorted()
    by_label, owners = Ragged(bounds_of(np.array(lengths)), renumbered[np.array(values)]), np.array(concepts, "<i4")
    postings = Ragged.grouped(by_label.values, by_label.owners(), len(stems_in_order))
    concept_counts = _concept_counts(postings, owners)
    weights = np.log1p((len(np.unique(owners)) + 20) / np.maximum(concept_counts, 1)).astype("<f4")
    masses = np.add.reduceat(weights[by_label.values], by_label.bounds[:-1])
    paraphrases = find_paraphrases(by_label, owners, concept_counts)
    return StemIndex(
        stems_in_order, weights, by_label, postings, owners, np.array(places, "<i4"), masses, word_list, paraphrases
    )


def _split(labels: Labels, language: str, stage: str) -> Iterator[tuple[int, int, list[str]]]:
    """A label with a qualifier counts with it and without."""
    prepare, remaining = analyzer_for(language).prepare, iter(labels)
    while batch := [(number, place, without_tail(text)) for number, place, text in islice(remaining, 20_000)]:
        checkpoint(stage)
        batch += [(number, place, qualifier_of(text)[0]) for number, place, text in batch if text.endswith(")")]
        batch.sort(key=lambda label: label[0])
        texts = prepare("\0".join([text.replace("\0", " ") for _, _, text in batch])).split("\0")
        for (number, place, _), words in zip(batch, split_each(texts), strict=True):
            yield number, place, words


def _concept_counts(postings: Ragged, concepts: Integers) -> Integers:
    stems, holders = postings.owners(), concepts[postings.values]
    is_first = np.ones(len(stems), bool)
    is_first[1:] = (stems[1:] != stems[:-1]) | (holders[1:] != holders[:-1])
    return np.bincount(stems[is_first], minlength=len(postings.bounds) - 1)


class _Vocabulary:
    """Numbers stems as they are met."""

    def __init__(self, stems: Stems) -> None:
        self._stems = stems
        self._numbers: dict[str, int] = {}
        self._listed: dict[str, int] = {}
        self._of_word = Memo(self._meaningful)

    def numbers_of(self, words: list[str]) -> dict[int, None]:
        numbers = {number: None for word in words for number in self._of_word[word]}
        return numbers or {number: None for word in words for number in self._numbered(folded(word))}

    def sorted(self) -> tuple[list[str], Integers, WordList]:
        """The stems, the new number of each old one, and the words that they came from."""
        stems, words = sorted(self._numbers), sorted(self._listed)
        renumbered = np.fromiter(map(self._numbers.__getitem__, stems), "<i4").argsort().astype("<i4")
        return stems, renumbered, WordList.of(words, renumbered[np.fromiter(map(self._listed.get, words), "<i4")])

    def _meaningful(self, word: str) -> list[int]:
        word = folded(word[:LONGEST_WORD])
        return [] if self._stems.is_empty(word) else self._numbered(word)

    def _numbered(self, word: str) -> list[int]:
        if word in self._listed:
            return [self._listed[word]]
        numbers = [self._numbers.setdefault(stem, len(self._numbers)) for stem in self._stems.reduce(word)]
        if len(numbers) == 1 and _SHORTEST_LISTED_WORD <= len(word) <= LONGEST_WORD and word.isalpha():
            self._listed[word] = numbers[0]
        return numbers
