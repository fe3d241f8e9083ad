"""A trie from the keys of words to labels, for one language. It is kept in arrays, and unfolded where it is walked."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from usefor._checkpoint import checkpoint
from usefor._matching.results import MatchKind
from usefor._matching.unspecified import without_tail
from usefor._matching.variants import Variant, variants_of
from usefor._memo import Memo
from usefor._model.language_tags import primary
from usefor._model.thesaurus import Table, Thesaurus
from usefor._packing import Rows, pack_rows
from usefor._text.analyzer import Analyzer
from usefor._text.dictionary import stop_words
from usefor._text.languages import analyzer_for
from usefor._text.words import split_each

# Raise this when keys, variants or the rows below change: older snapshots then compile the index afresh.
_LAYOUT = 4
_MAX_LABEL_WORDS = 40
_LONGEST_CACHED_WORD = 100
_MOST_PAIR_SLOTS = 2**24
_GOLDEN_FACTOR = 0x9E3779B1

# In place of a concept's number.
COMPOUND = -1
SET_PHRASE = -2

Numbers = NDArray[np.int64]

Entry = tuple[int, int, str, tuple[str, ...]]
"""A concept's number, its label's place, and for a variant its text and how it differs."""

NO_KEY = 0
"""The number of every key that no label has, and of the node that leads nowhere."""

_NO_BRANCHES: Mapping[int, int] = {}


class LabelIndex:
    """Keys are numbered from 1, and the node for a label's first word has the number of its key."""

    def __init__(self, table: Table, analyzer: Analyzer) -> None:
        parts = Rows(table)
        vocabulary, common_words, case_is_telling = parts[0]
        self._numbers = {key: number for number, key in enumerate(vocabulary, 1)}
        self._first_children, self._node_keys = parts.view(1).cast("I"), parts.view(2).cast("I")
        self._entries = Rows(parts.view(4))
        self.analyzer = analyzer
        self.keys: Mapping[str, int] = Memo(self._key, keeps=_is_of_ordinary_length)
        """Word to the number of its key. Each distinct word is analysed once."""
        self.branches: Mapping[int, Mapping[int, int]] = Memo(self._unfolded)
        """By node: the keys that may follow, and the node that each leads to."""
        self.is_label = parts.view(3)
        """By node: whether a label ends there."""
        self.stop_words = frozenset[str](common_words)
        self.case_is_telling: bool = case_is_telling
        """False in a thesaurus written in capitals, where they do not mark an acronym."""

    def entries_for(self, words: Sequence[str]) -> list[Entry]:
        """The labels whose words have the same keys as these."""
        node = self.keys[words[0]] if words else NO_KEY
        for word in words[1:]:
            node = self.branches[node].get(self.keys[word], NO_KEY)
        return self._entries[node]  # type: ignore[no-any-return]

    def may_open_label(self, keys: Numbers, following: Numbers) -> NDArray[np.bool_]:
        """For pairs of keys: true of each with which a label starts, and of a few others."""
        return self._openings.take(_pair_hashes(keys, following, len(self._openings)))

    @cached_property
    def _openings(self) -> NDArray[np.bool_]:
        bounds = np.array(self._first_children[: len(self._numbers) + 2], np.int64)
        keys = np.arange(len(bounds) - 1).repeat(np.diff(bounds))
        following = np.array(self._node_keys[bounds[0] : bounds[-1]], np.int64)
        openings = np.zeros(min(32 << len(keys).bit_length(), _MOST_PAIR_SLOTS), bool)
        openings[_pair_hashes(keys, following, len(openings))] = True
        return openings

    def _key(self, word: str) -> int:
        return self._numbers.get(self.analyzer.key(word), NO_KEY)

    def _unfolded(self, node: int) -> Mapping[int, int]:
        first, after = self._first_children[node : node + 2]
        return dict(zip(self._node_keys[first:after], range(first, after), strict=True)) or _NO_BRANCHES


def _pair_hashes(keys: Numbers, following: Numbers, size: int) -> Numbers:
    """`size` is a power of two. The pairs of one first word lie together, as keys are small numbers."""
    return (keys * _GOLDEN_FACTOR + following) & (size - 1)


def _is_of_ordinary_length(word: str) -> bool:
    return len(word) <= _LONGEST_CACHED_WORD


def label_index(thesaurus: Thesaurus, language: str) -> LabelIndex:
    """Labels with no language tag count in every language."""
    analyzer = analyzer_for(language)
    return thesaurus._memoized(("labels", language), lambda: LabelIndex(label_table(thesaurus, language), analyzer))


def label_table(thesaurus: Thesaurus, language: str) -> Table:
    analyzer = analyzer_for(language)
    name = f"labels/{_LAYOUT}/{language}/{analyzer.edition}"
    return thesaurus._table(name, lambda: compile_labels(_labels_in(thesaurus, language), analyzer))


def _labels_in(thesaurus: Thesaurus, language: str) -> Iterator[tuple[int, int, str]]:
    for number, place, text, tag in thesaurus._concepts.labels():
        if primary(tag) in (language, ""):
            yield number, place, text
    for place, compound in enumerate(thesaurus.compounds):
        if primary(compound.label.language) in (language, ""):
            yield COMPOUND, place, compound.label.text
    for place, phrase in enumerate(analyzer_for(language).set_phrases):
        yield SET_PHRASE, place, phrase


def compile_labels(labels: Iterable[tuple[int, int, str]], analyzer: Analyzer) -> bytes:
    """From concept numbers, label places and texts."""
    vocabulary: dict[str, int] = {}
    numbers = Memo[str, int](lambda word: vocabulary.setdefault(analyzer.key(word), len(vocabulary) + 1))
    keys, lengths = array("q"), array("q")
    entries: list[Entry] = []
    cased = in_capitals = 0
    remaining = iter(labels)
    while batch := list(islice(remaining, 20_000)):
        checkpoint(f"Indexing labels ({analyzer.language})")
        cased += sum(number >= 0 and text.upper() != text.lower() for number, _, text in batch)
        in_capitals += sum(text.isupper() and (len(text) > 5 or " " in text) for _, _, text in batch)
        wordings = list(_wordings(batch))
        for (_, entry), words in zip(wordings, split_each([analyzer.prepare(w) for w, _ in wordings]), strict=True):
            if 0 < len(words) <= _MAX_LABEL_WORDS:
                keys.extend(map(numbers.__getitem__, words))
                lengths.append(len(words))
                entries.append(entry)
    header = (list(vocabulary), sorted(stop_words(analyzer.language)), in_capitals < max(3, cased / 2))
    return pack_rows([header, *_trie(np.array(keys), np.array(lengths), len(vocabulary) + 1, entries)])


def _trie(keys: Numbers, lengths: Numbers, key_count: int, entries: list[Entry]) -> list[bytes]:
    """`keys` holds those of every entry, end to end. Numbered level by level, a node's children lie side by side."""
    starts = np.cumsum(lengths) - lengths
    nodes = keys[starts]
    levels = [np.arange(key_count)]
    for depth in range(1, lengths.max(initial=0)):
        active = lengths > depth
        level, places = np.unique(nodes[active] * key_count + keys[starts[active] + depth], return_inverse=True)
        nodes[active] = places + sum(map(len, levels))
        levels.append(level)
    parents, node_keys = np.divmod(np.concatenate(levels), key_count)
    ending_at = defaultdict(list)
    for node, entry in zip(nodes.tolist(), entries, strict=True):
        ending_at[node].append(entry)
    return [
        parents.searchsorted(np.arange(len(parents) + 1).clip(1)).astype("<u4").tobytes(),
        node_keys.astype("<u4").tobytes(),
        (np.bincount(nodes, minlength=len(parents)) > 0).tobytes(),
        pack_rows(ending_at.get(node, ()) for node in range(len(parents))),
    ]


def _wordings(labels: list[tuple[int, int, str]]) -> Iterator[tuple[str, Entry]]:
    stated = {(number, text) for number, _, text in labels}
    for number, place, text in labels:
        yield text, (number, place, text if number == SET_PHRASE else "", ())
        for variant, how in _variants(text):
            if number == COMPOUND or (number, variant) not in stated:
                yield variant, (number, place, variant, how)


def _variants(label: str) -> Iterable[Variant]:
    if (bare := without_tail(label)) == label:
        return variants_of(label)
    return [(text, (*how, MatchKind.QUALIFIER)) for text, how in [(bare, ()), *variants_of(bare)]]
