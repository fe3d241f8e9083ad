"""Hyphens that split what a label writes solid: co-operation, or any word at the end of a line."""

import re

from usefor._matching.comparison import Phrase
from usefor._matching.label_index import NO_KEY, LabelIndex
from usefor._text.words import Words

# Text taken from a PDF often has a space where the line broke.
_LINE_BREAK = r"(?:[ \t]*\r?\n[ \t]*| (?=[a-zà-ÿ]{3}|$))?"
_HYPHEN_GAP = re.compile(rf"[-‐‑]{_LINE_BREAK}")
# A pattern that starts with one plain character is searched for much faster than one that starts with a choice.
_HYPHENS = [(mark, re.compile(rf"{mark}(?<=\w.){_LINE_BREAK}(?=\w)")) for mark in "-‐‑"]


def hyphenated(text: str, words: Words, index: LabelIndex) -> dict[int, int]:
    """The place of each word that makes a word of some label when joined to the next, and the key of the two."""
    gap_ends = [found.end() for mark, hyphen in _HYPHENS if mark in text for found in hyphen.finditer(text)]
    joins: dict[int, int] = {}
    if gap_ends:
        starts, ends = words.starts.data, words.ends.data
        for second in words.starts.searchsorted(sorted(gap_ends)).tolist():
            if 0 < second < len(starts) and second - 2 not in joins:
                left, right = text[starts[second - 1] : ends[second - 1]], text[starts[second] : ends[second]]
                if key := _joined_key(left, right, index):
                    joins[second - 1] = key
    return joins


def with_words_joined(phrase: Phrase, index: LabelIndex) -> Phrase:
    place = 0
    while place < len(phrase.words) - 1:
        left, right = phrase.words[place : place + 2]
        if _HYPHEN_GAP.fullmatch(phrase.gaps[place + 1]) and _joined_key(left, right, index):
            phrase = phrase.joined(place)
        place += 1
    return phrase


def _joined_key(left: str, right: str, index: LabelIndex) -> int:
    return NO_KEY if left[-1].isdigit() and right[0].isdigit() else index.keys[left + right]
