"""Follows the abbreviations that a text defines."""

from bisect import bisect_right
from collections import defaultdict
from functools import lru_cache
from operator import itemgetter

from usefor._matching.hits import Hit, by_start
from usefor._matching.results import MatchKind
from usefor._matching.senses import Reading, Sense
from usefor._memo import Memo
from usefor._text.abbreviations import Definition, abbreviates, are_initials, definitions
from usefor._text.words import Words, split_words

_Meaning = Reading | str
"""The reading of a long form; or the long form itself, where it is no label."""

_SHARED_PREFIX = 4


def with_abbreviations(text: str, words: Words, hits: list[Hit]) -> list[Hit]:
    """The text's definition overrules the thesaurus: after "computed tomography (CT)", CT is not Connecticut."""
    if "(" not in text or not (meanings := _meanings(text, hits)):
        return hits
    uses = _uses(text, words, meanings)
    agrees = Memo[tuple[Reading, _Meaning], bool](lambda pair: _agrees(*pair))

    def is_overruled(hit: Hit) -> bool:
        return (meaning := uses.get((hit.start, hit.end))) is not None and not agrees[hit.reading, meaning]

    starts = {start for start, _ in uses}
    kept = [hit for hit in hits if hit.start not in starts or not is_overruled(hit)]
    defined = [Hit(start, end, meaning) for (start, end), meaning in uses.items() if isinstance(meaning, Reading)]
    return by_start(kept + defined) if defined else kept


def _meanings(text: str, hits: list[Hit]) -> dict[str, list[tuple[int, _Meaning]]]:
    """For each short form, where it was defined and as what, in text order."""
    if not (found := list(definitions(text))):
        return {}
    ending_at: dict[int, list[Hit]] = {definition.end: [] for definition in found}
    for hit in hits:
        if hit.end in ending_at:
            ending_at[hit.end].append(hit)
    meanings = defaultdict(list)
    for definition in sorted(found, key=lambda definition: definition.start):
        if meaning := _meaning(text, definition, ending_at[definition.end]):
            short = definition.short_form
            singular = short[:-1] if short.endswith("s") and short[-2].isupper() else short
            meanings[singular].append((definition.start, meaning))
    return meanings


def _meaning(text: str, definition: Definition, long_forms: list[Hit]) -> _Meaning | None:
    short = definition.short_form
    # A capitalized word in brackets is an aside, as in "spinach (Spain)".
    if short.istitle() and short.isalpha() and len(short) > 3:
        return None
    for hit in long_forms:
        if hit.reading.senses and _stands_for(short, text[hit.start : hit.end]):
            return Reading(tuple(map(_abbreviated, hit.reading.senses)))
    return definition.long_form(text)


@lru_cache(maxsize=4096)
def _stands_for(short_form: str, long_form: str) -> bool:
    return abbreviates(short_form, long_form) or are_initials(short_form, long_form)


def _abbreviated(sense: Sense) -> Sense:
    kinds = (*(kind for kind in sense.candidate.match_kinds if kind is not MatchKind.EXACT), MatchKind.ABBREVIATION)
    return sense.confirmed().with_candidate(match_kinds=kinds)


def _uses(text: str, words: Words, meanings: dict[str, list[tuple[int, _Meaning]]]) -> dict[tuple[int, int], _Meaning]:
    """Each use takes the last definition before it; one in a title takes the first."""
    forms = defaultdict(list)
    for short in meanings:
        for form in (short, short + "s"):
            forms[form if form.isascii() and form.isalnum() else split_words(form).texts[0]].append((form, short))
    uses = {}
    for start, word_end in words.shaped_like(forms):
        for form, short in forms.get(text[start:word_end], ()):
            end = start + len(form)
            if text.startswith(form, start) and not text[end : end + 1].isalnum():
                latest = bisect_right(meanings[short], start, key=itemgetter(0)) - 1
                uses[start, end] = meanings[short][max(latest, 0)][1]
    return uses


def _agrees(reading: Reading, meaning: _Meaning) -> bool:
    """Whether a long form that is no label may still be the thesaurus's own concept, put in other words."""
    if isinstance(meaning, Reading):
        return False
    labels = [label.text for sense in reading.senses for label in sense.concept.labels if " " in label.text]
    return not labels or bool(_word_starts(meaning) & _word_starts(" ".join(labels)))


def _word_starts(text: str) -> set[str]:
    return {word[:_SHARED_PREFIX] for word in text.lower().replace("-", " ").split() if len(word) >= _SHARED_PREFIX}
