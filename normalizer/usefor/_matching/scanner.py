"""Finds every place in a text where a label of one thesaurus occurs."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import msgspec
from msgspec.structs import replace

from usefor._checkpoint import checkpoint
from usefor._matching.comparison import Phrase
from usefor._matching.conditions import LONGEST_TERM
from usefor._matching.hits import Hit, by_start
from usefor._matching.hyphenation import hyphenated, with_words_joined
from usefor._matching.label_index import NO_KEY
from usefor._matching.results import Candidate, MatchKind
from usefor._matching.senses import NO_READING, Reading, Sense, SenseFinder
from usefor._memo import Memo
from usefor._text.words import Words

_WORDS_BETWEEN_CHECKPOINTS = 5_000
_MOST_WORDS_BEFORE_A_JOIN = 6


class _KnownWord(msgspec.Struct, gc=False):
    """All that the scan asks about a word, so that it costs one look-up."""

    key: int
    branches: Mapping[int, int]
    """The keys that may follow it at the start of a label."""
    reading: Reading
    longest_text: int
    """That of the reading."""
    is_qualifier: bool


class Scan(msgspec.Struct):
    hits: list[Hit]
    """In the order of their starts; they may overlap."""
    qualifiers: dict[int, list[int]]
    """By key, the offsets of the words that some label has in brackets."""


_END = _KnownWord(NO_KEY, {}, NO_READING, 0, False)


class Scanner:
    def __init__(self, finder: SenseFinder) -> None:
        self.finder = finder
        self._index = finder.index
        self._known_words = Memo(self._know, keeps=_is_short)
        self._mere_parts = Memo(self._know_as_part)
        self._readings = Memo(self._read, capacity=100_000, keeps=_is_short)
        self._joined_readings = Memo(self._read_joined, capacity=20_000, keeps=_is_short)

    def scan(self, text: str, words: Words) -> Scan:
        known: list[_KnownWord] = []
        for block in words.blocks():
            known += map(self._known_words.__getitem__, block)
        known.append(_END)
        scan = self._walk(text, words, known)
        if joins := hyphenated(text, words, self._index):
            scan.hits = by_start([*scan.hits, *self._walk_across(joins, text, words, known)])
        scan.hits = [hit for hit in scan.hits if not hit.reading.is_conditional or self._confirm(text, hit)]
        return scan

    def candidates_for(self, term: str) -> tuple[Candidate, ...]:
        """The concepts that have the whole of a term as a label."""
        reading = self._readings[term]
        return Reading.of(sense.confirmed() for sense in self._fitting(term, Hit(0, len(term), reading))).candidates

    def _walk(self, text: str, words: Words, known: list[_KnownWord]) -> Scan:
        """This loop runs for every word of every text, so it does little for one that starts no label."""
        starts, ends, size = words.starts.data, words.ends.data, len(text)
        branches, is_label, readings = self._index.branches, self._index.is_label, self._readings
        hits: list[Hit] = []
        qualifiers: dict[int, list[int]] = defaultdict(list)
        word = known[0]
        for block in range(1, len(known), _WORDS_BETWEEN_CHECKPOINTS):
            if block > 1:
                checkpoint()
            for first, following in enumerate(known[block : block + _WORDS_BETWEEN_CHECKPOINTS], block - 1):
                if word.longest_text >= size:
                    hits.append(Hit(starts[first], ends[first], word.reading))
                if following.key in word.branches:
                    last, node = first + 1, word.branches[following.key]
                    while node:
                        if is_label[node]:
                            start, end = starts[first], ends[last]
                            if (reading := readings[text[start:end]]).longest_text >= size:
                                hits.append(Hit(start, end, reading))
                        last += 1
                        node = branches[node].get(known[last].key, NO_KEY)
                if word.is_qualifier:
                    qualifiers[word.key].append(starts[first])
                word = following
        return Scan(hits, qualifiers)

    def _walk_across(self, joins: dict[int, int], text: str, words: Words, known: list[_KnownWord]) -> Iterator[Hit]:
        """From the words just before the joins, with each joined pair as one word."""
        starts, ends, branches = words.starts.data, words.ends.data, self._index.branches
        firsts = {first for join in joins for first in range(max(join - _MOST_WORDS_BEFORE_A_JOIN, 0), join + 1)}
        for first in sorted(firsts.difference([join + 1 for join in joins])):
            last, node, has_crossed = first, joins.get(first) or known[first].key, False
            while node:
                if last in joins:
                    checkpoint()
                    last, has_crossed = last + 1, True
                if has_crossed and self._index.is_label[node]:
                    reading = self._joined_readings[text[starts[first] : ends[last]]]
                    if reading.longest_text >= len(text):
                        yield Hit(starts[first], ends[last], reading)
                last += 1
                node = branches[node].get(joins.get(last) or known[last].key, NO_KEY)

    def _know(self, word: str) -> _KnownWord:
        part = self._mere_parts[self._index.keys[word]]
        reading = self.finder.reading(Phrase([word], ["", ""])) if self._index.is_label[part.key] else NO_READING
        return part if reading is NO_READING else replace(part, reading=reading, longest_text=reading.longest_text)

    def _know_as_part(self, key: int) -> _KnownWord:
        """Words that are no label by themselves share this, which keeps more of them in the processor's cache."""
        return _KnownWord(key, self._index.branches[key], NO_READING, 0, key in self._index.qualifying)

    def _read(self, wording: str) -> Reading:
        return self.finder.reading(Phrase.of(wording, self._index.analyzer))

    def _read_joined(self, wording: str) -> Reading:
        if not _is_short(wording):
            return NO_READING
        found = with_words_joined(Phrase.of(wording, self._index.analyzer), self._index)
        return self.finder.reading(found, [MatchKind.PUNCTUATION])

    def _confirm(self, text: str, hit: Hit) -> bool:
        """Leaves the hit with the senses whose conditions hold where it is, and says whether there are any."""
        if holds := hit.reading.sole_condition:
            return holds(text, hit.start, hit.end, self._index.analyzer)
        if senses := self._fitting(text, hit):
            hit.reading = Reading.of(sense.confirmed() for sense in senses)
            if text.startswith(senses[0].ending, hit.end):
                hit.end += len(senses[0].ending)
        return bool(senses)

    def _fitting(self, text: str, hit: Hit) -> list[Sense]:
        place = (text, hit.start, hit.end, self._index.analyzer)
        return [sense for sense in hit.reading.senses if all(holds(*place) for holds in sense.conditions)]


def _is_short(wording: str) -> bool:
    return len(wording) <= LONGEST_TERM
