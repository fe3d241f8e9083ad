"""Matches a query as it was meant, where its words are a slip or two from those of the labels."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import msgspec
from rapidfuzz.distance import OSA

from usefor._checkpoint import checkpoint
from usefor._linking.likeness import allowed_typos
from usefor._linking.stem_index import stem_index
from usefor._linking.stems import LONGEST_WORD, stems_for
from usefor._matching.results import MatchKind, Mention, in_order
from usefor._matching.senses import SenseFinder
from usefor._memo import Memo
from usefor._text.folding import folded
from usefor._text.words import split_words

_MOST_GUESSES = 4
_NEARBY_WORDS = 6
_TRUST = 0.8
_LONGEST_ACRONYM = 5


@dataclass(frozen=True, slots=True)
class _Correction:
    start: int
    end: int
    word: str

    @property
    def growth(self) -> int:
        return len(self.word) - (self.end - self.start)


class Speller:
    """A correction counts only if it completes a label; for a word of the dictionary, a label of several words."""

    def __init__(self, finders: Sequence[SenseFinder], match: Callable[[str], Sequence[Mention]]) -> None:
        self._finders = finders
        self._match = match
        self._analyzer = finders[0].index.analyzer
        self._stems = stems_for(self._analyzer.language)
        self._guesses = Memo(self._guess, capacity=20_000)

    def mentions(self, text: str) -> tuple[Mention, ...]:
        corrections = list(self._corrections(text))
        pieces, done = [], 0
        for correction in corrections:
            pieces += [text[done : correction.start], correction.word]
            done = correction.end
        found = self._match("".join([*pieces, text[done:]]))
        return tuple(_as_typed(found, text, corrections) if corrections else found)

    def _corrections(self, text: str) -> Iterator[_Correction]:
        words = split_words(self._analyzer.prepare(text))
        starts, ends, texts = words.starts.tolist(), words.ends.tolist(), words.texts
        guesses = [self._guesses[word] if len(word) <= LONGEST_WORD else {} for word in texts]
        # Each word is tried among its neighbours, those after it standing at their first guess.
        meant = [next(iter(own), word) for word, own in zip(texts, guesses, strict=True)]
        for place in (place for place, own in enumerate(guesses) if own):
            checkpoint()
            before = " ".join([*meant[max(place - _NEARBY_WORDS, 0) : place], ""])
            after = " ".join(["", *meant[place + 1 : place + _NEARBY_WORDS]])
            reaches = {guess: self._reach(before, guess, after) for guess in guesses[place]}
            fitting = [guess for guess, is_likely in guesses[place].items() if reaches[guess] > (not is_likely)]
            meant[place] = max(fitting, key=reaches.__getitem__, default=texts[place])
            if fitting:
                yield _Correction(starts[place], ends[place], meant[place])

    def _reach(self, before: str, word: str, after: str) -> int:
        """How many words the label has that this word is part of."""
        around = [m for m in self._match(before + word + after) if m.start <= len(before) < m.end]
        return max((len(mention.text.split()) for mention in around), default=0)

    def _guess(self, word: str) -> dict[str, bool]:
        """Words of the labels, the likeliest first; and whether each is likely enough to count as a label alone."""
        plain = folded(word)
        is_acronym = word.isupper() and len(word) <= _LONGEST_ACRONYM
        if is_acronym or not plain.isalpha() or not allowed_typos(plain) or self._stems.is_empty(plain):
            return {}
        checkpoint()
        indexes = [stem_index(finder.thesaurus, self._stems.language) for finder in self._finders]
        if any(plain in index.word_list for index in indexes):
            return {}
        is_word = self._analyzer.is_ordinary(word)
        respelled, ranks = self._stems.respelled(plain), {}
        for index in indexes:
            for other, stem in index.word_list.resembling(plain):
                if self._analyzer.compare(word, other):
                    return {}
                slips = min(OSA.distance(plain, other), OSA.distance(respelled, self._stems.respelled(other)))
                if slips <= (1 if is_word else allowed_typos(plain)):
                    ranks[other] = (slips, other[0] != plain[0], float(index.weights[stem]), other)
        best = sorted(ranks, key=ranks.__getitem__)[:_MOST_GUESSES]
        return {other: ranks[other][0] == (0 if is_word else ranks[best[0]][0]) for other in best}


def _as_typed(mentions: Sequence[Mention], text: str, corrections: list[_Correction]) -> Iterator[Mention]:
    """From mentions in the corrected text, in the order of their starts."""
    first, shift = 0, 0
    for mention in mentions:
        while first < len(corrections) and corrections[first].start + shift < mention.start:
            shift += corrections[first].growth
            first += 1
        last, end_shift = first, shift
        while last < len(corrections) and corrections[last].start + end_shift < mention.end:
            end_shift += corrections[last].growth
            last += 1
        start, end, candidates = mention.start - shift, mention.end - end_shift, mention.candidates
        if last > first:
            candidates = tuple(
                msgspec.structs.replace(
                    c,
                    score=round(c.score * _TRUST ** (last - first), 4),
                    match_kinds=in_order({*c.match_kinds, MatchKind.TYPO} - {MatchKind.ACCENTS, MatchKind.CASE}),
                )
                for c in candidates
            )
        yield Mention(start, end, text[start:end], candidates)
