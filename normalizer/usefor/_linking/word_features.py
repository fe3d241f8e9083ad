"""What the tagger sees at each word of a text: the word, its neighbours, and the labels and phrases that cover it."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from usefor._arrays import Integers
from usefor._linking.model import SLOT_BITS, hashed
from usefor._linking.phrases import Passage, Run
from usefor._linking.stems import LONGEST_WORD, stems_for
from usefor._matching.label_index import NO_KEY, LabelIndex
from usefor._memo import Memo
from usefor._text.folding import folded

Marked = Callable[[str], tuple[int, int]]
"""In how many documents a phrase was a mention, and in how many it occurred."""

_WORD, _STEM, _START, _END, _LONG_END, _SHAPE, _KIND, _CODE, _GAP, _LABEL, _PHRASE = range(11)
# Each feature joins some aspects of words, at these distances from the word that is being tagged.
_TEMPLATES: tuple[tuple[tuple[int, int], ...], ...] = (
    *(((aspect, 0),) for aspect in (_WORD, _START, _END, _LONG_END, _CODE)),
    *(((_STEM, distance),) for distance in (-3, -2, -1, 0, 1, 2, 3)),
    *(((aspect, distance),) for aspect in (_SHAPE, _KIND, _LABEL, _PHRASE) for distance in (-1, 0, 1)),
    ((_END, -1),),
    ((_END, 1),),
    ((_GAP, 0),),
    ((_GAP, 1),),
    ((_STEM, -1), (_STEM, 0)),
    ((_STEM, 0), (_STEM, 1)),
    ((_STEM, -2), (_STEM, -1)),
    ((_STEM, 1), (_STEM, 2)),
    ((_LABEL, 0), (_PHRASE, 0)),
    ((_GAP, 0), (_PHRASE, -1), (_KIND, 0)),
    ((_GAP, 1), (_PHRASE, 1), (_KIND, 0)),
    ((_GAP, 0), (_SHAPE, 0), (_GAP, 1)),
)
_SEEDS = [hashed(str(template)) for template in _TEMPLATES]
_REACH = 3
_LONGEST_SENTENCE = 100
_SENTENCE_END = re.compile(r"[.!?;]\s|[\n。！？]")
_SHAPES = [(re.compile(r"\d+"), "0"), (re.compile(r"(.)\1{2,}"), r"\1\1")]


class WordFeatures:
    def __init__(self, labels: LabelIndex) -> None:
        self._labels = labels
        self._stems = stems_for(labels.analyzer.language)
        self._aspects = Memo(self._aspects_of, capacity=100_000)

    def slots(self, passage: Passage, labels: Iterable[Run], phrases: Iterable[Run], marked: Marked) -> Integers:
        """A row for each word and a column for each template."""
        count = len(passage.words)
        aspects = np.zeros((count + 2 * _REACH, _PHRASE + 1), np.uint32)
        own = aspects[_REACH:-_REACH]
        of_words = b"".join([self._aspects[word[:LONGEST_WORD]] for word in passage.words])
        own[:, :_GAP] = np.frombuffer(of_words, np.uint32).reshape(count, _GAP)
        of_gaps = {gap: hashed(gap.strip(" ")[:3]) for gap in set(passage.gaps)}
        own[:, _GAP] = list(map(of_gaps.__getitem__, passage.gaps))
        own[:, _LABEL] = _coverage(passage, labels, marked)
        own[:, _PHRASE] = _coverage(passage, [run for run in phrases if marked(passage.phrase(run))[0]], marked)
        slots = np.empty((count, len(_TEMPLATES)), np.int32)
        for number, template in enumerate(_TEMPLATES):
            mixed = np.full(count, _SEEDS[number], np.uint32)
            for aspect, distance in template:
                mixed = (mixed ^ aspects[_REACH + distance :][:count, aspect]) * np.uint32(0x9E3779B1)
                mixed ^= mixed >> 15
            slots[:, number] = (mixed * np.uint32(0x85EBCA6B)) >> (32 - SLOT_BITS)
        return slots

    def _aspects_of(self, word: str) -> bytes:
        """Those that the word has by itself, hashed. As bytes, they join into an array quickly."""
        plain, analyzer = folded(word), self._labels.analyzer
        stems = self._stems.of_word[plain]
        shape = "".join("A" if letter.isupper() else "a" if letter.isalpha() else letter for letter in word)
        for pattern, replacement in _SHAPES:
            shape = pattern.sub(replacement, shape)
        kind = (self._labels.keys[word] != NO_KEY, analyzer.is_ordinary(word), plain in analyzer.function_words)
        code = "".join(stems[-2:])[-2:] if len(stems) > 1 else ""
        aspects = (plain, " ".join(stems), plain[:5], plain[-3:], plain[-5:], shape, str(kind), code)
        return np.array(list(map(hashed, aspects)), np.uint32).tobytes()


def sentence_bounds(passage: Passage) -> Integers:
    """The place of each first word, and then the number of words."""
    breaks = set(filter(_SENTENCE_END.search, set(passage.gaps)))
    is_first = np.array([gap in breaks for gap in passage.gaps], bool)
    places = np.arange(len(is_first))
    within = places - np.maximum.accumulate(places * is_first)
    return np.append((within % _LONGEST_SENTENCE == 0).nonzero()[0], len(is_first))


def _coverage(passage: Passage, runs: Iterable[Run], marked: Marked) -> Integers:
    """For each word, where it stands in the longest run that covers it, and how far that run can be trusted."""
    codes = np.zeros(len(passage.words), np.uint32)
    for first, after in sorted(runs, key=lambda run: run[0] - run[1]):
        if first < after and not codes[first:after].any():
            mentions, occurrences = marked(passage.phrase((first, after)))
            grade = 1 + int(4.99 * mentions / occurrences) + 5 * (occurrences > 2) if occurrences else 0
            codes[first:after] = 4 * (grade + 1)
            codes[first] += 1
            codes[after - 1] += 2
    return codes
