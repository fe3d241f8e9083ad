"""Finds every place in a text where a label of one thesaurus occurs."""

from collections.abc import Iterable, Iterator, Sequence

import msgspec

from usefor._checkpoint import checkpoint
from usefor._matching.comparison import Phrase
from usefor._matching.conditions import LONGEST_TERM
from usefor._matching.hits import Hit, by_start
from usefor._matching.hyphenation import hyphenated, with_words_joined
from usefor._matching.label_index import NO_KEY
from usefor._matching.results import Candidate, MatchKind
from usefor._matching.senses import NO_READING, Reading, Sense, SenseFinder
from usefor._matching.sieve import Sieve
from usefor._memo import Memo
from usefor._text.words import Words

_MOST_WORDS_BEFORE_A_JOIN = 6


class Scan(msgspec.Struct, frozen=True):
    hits: list[Hit]
    """In the order of their starts; they may overlap."""
    words: Words
    keys: Sequence[int]
    """Of each word, and then `NO_KEY`."""


class Scanner:
    def __init__(self, finder: SenseFinder) -> None:
        self.finder = finder
        self._index = finder.index
        self._readings = Memo(self._read, capacity=100_000, keeps=_is_short)
        self._joined_readings = Memo(self._read_joined, capacity=20_000, keeps=_is_short)
        self._sieve = Sieve(finder.index, lambda word: self._readings[word].longest_text > LONGEST_TERM)

    def scan(self, text: str, words: Words) -> Scan:
        keys, places = self._sieve.sift(words)
        hits = self._walk(places, text, words, keys)
        if joins := hyphenated(text, words, self._index):
            hits = by_start([*hits, *self._walk_across(joins, text, words, keys)])
        return Scan([hit for hit in hits if not hit.reading.is_conditional or self._confirm(text, hit)], words, keys)

    def candidates_for(self, term: str) -> tuple[Candidate, ...]:
        """The concepts that have the whole of a term as a label."""
        reading = self._readings[term]
        return Reading.of(sense.confirmed() for sense in self._fitting(term, Hit(0, len(term), reading))).candidates

    def _walk(self, places: Iterable[int], text: str, words: Words, keys: Sequence[int]) -> list[Hit]:
        starts, ends, size = words.starts.data, words.ends.data, len(text)
        branches, is_label, readings = self._index.branches, self._index.is_label, self._readings
        hits = []
        for first in places:
            last, node = first, keys[first]
            while node:
                if is_label[node]:
                    start, end = starts[first], ends[last]
                    if (reading := readings[text[start:end]]).longest_text >= size:
                        hits.append(Hit(start, end, reading))
                last += 1
                node = branches[node].get(keys[last], NO_KEY)
        return hits

    def _walk_across(self, joins: dict[int, int], text: str, words: Words, keys: Sequence[int]) -> Iterator[Hit]:
        """From the words just before the joins, with each joined pair as one word."""
        starts, ends, branches = words.starts.data, words.ends.data, self._index.branches
        firsts = {first for join in joins for first in range(max(join - _MOST_WORDS_BEFORE_A_JOIN, 0), join + 1)}
        for first in sorted(firsts.difference([join + 1 for join in joins])):
            last, node, has_crossed = first, joins.get(first) or keys[first], False
            while node:
                if last in joins:
                    checkpoint()
                    last, has_crossed = last + 1, True
                if has_crossed and self._index.is_label[node]:
                    reading = self._joined_readings[text[starts[first] : ends[last]]]
                    if reading.longest_text >= len(text):
                        yield Hit(starts[first], ends[last], reading)
                last += 1
                node = branches[node].get(joins.get(last) or keys[last], NO_KEY)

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
