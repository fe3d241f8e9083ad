"""Tells a text's language from its function words."""

from collections.abc import Mapping

from usefor._text.folding import lowered
from usefor._text.words import split_words

_SAMPLE = 600
_ENOUGH_VOTES = 3
_CLEAR_LEAD = 1.5


def sample_of(text: str) -> str:
    """The start, the middle and the end: a title or a summary is often in another language."""
    if len(text) <= 3 * _SAMPLE:
        return text
    return "\n\n".join(text[start : start + _SAMPLE] for start in (0, len(text) // 2, len(text) - _SAMPLE))


def votes_for(sample: str, markers: Mapping[str, frozenset[str]]) -> dict[str, int]:
    """How many of the words are markers of each language."""
    words = list(map(lowered, split_words(sample).texts))
    return {language: sum(map(common.__contains__, words)) for language, common in markers.items()}


def contenders(votes: Mapping[str, int]) -> list[str]:
    """The languages that the votes do not rule out."""
    most = max(votes.values())
    return [language for language, count in votes.items() if most < _ENOUGH_VOTES or count * _CLEAR_LEAD > most]
