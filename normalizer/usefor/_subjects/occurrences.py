"""Where a text has the stems of a label side by side, or an abbreviation that it defined for them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from usefor._arrays import Floats, Integers, Mask, find, sums_so_far
from usefor._subjects.senses import MAX_LABEL_TERMS, Senses
from usefor._subjects.terms import SHORT_FORM, Terms
from usefor._text.abbreviations import abbreviates, are_initials
from usefor._text.words import code_points

_IS_BREAK = np.zeros(0x10000, bool)
_IS_BREAK[[ord(mark) for mark in ".,;:!?()[]<>|•。、，；！？"]] = True
_LENGTHS = np.arange(MAX_LABEL_TERMS, 0, -1)
_MAX_DEFINITIONS = 200
_LONGEST_LONG_FORM = 200


@dataclass(frozen=True, slots=True)
class Occurrences:
    """One for each concept that a stretch of the text may name."""

    senses: Integers
    places: Integers
    """Of the first term."""
    lengths: Integers
    is_exact: Mask
    is_nested: Mask
    shares: Floats
    """A stretch that may name several concepts is shared out among them."""


def occurrences(text: str, terms: Terms, index: Senses) -> Occurrences:
    characters = code_points(text)
    places, ends, labels = _stretches(characters, terms, index)
    is_nested = np.zeros(len(ends), bool)
    is_nested[1:] = ends[1:] <= np.maximum.accumulate(ends[:-1])
    sums = sums_so_far(terms.forms)
    forms = sums.take(ends) - sums.take(places)
    lengths: Integers = ends - places
    if "(" in text and (meanings := _definitions(text, characters, terms, places, ends)):
        chosen, places, lengths = _with_short_forms(terms, places, lengths, meanings)
        labels, forms, is_nested = labels.take(chosen), forms.take(chosen), is_nested.take(chosen)
    senses, stretches = index.concepts.places(labels)
    is_exact = index.forms.take(senses) == forms.take(stretches)
    # A word that is one label's own says nothing of the labels that only share its stem.
    is_loose = np.bincount(stretches, is_exact, len(labels)).take(stretches) == 0
    kept = (is_exact | is_loose & index.is_first.take(senses)).nonzero()[0]
    stretches = stretches.take(kept)
    shares = 1 / np.bincount(stretches).take(stretches)
    places, lengths = places.take(stretches), lengths.take(stretches)
    return Occurrences(senses.take(kept), places, lengths, is_exact.take(kept), is_nested.take(stretches), shares)


def _stretches(characters: Integers, terms: Terms, index: Senses) -> tuple[Integers, Integers, Integers]:
    """The first term, the end and the label of each, in text order. Of two that start together, the longer first."""
    firsts = np.arange(len(terms))
    breaks = terms.starts.searchsorted(_IS_BREAK.take(characters, mode="clip").nonzero()[0])
    # No label reaches past punctuation or the end of the text.
    limits = np.concatenate((breaks, [len(terms)])).take(breaks.searchsorted(firsts, "right"))
    ends = firsts[:, None] + _LENGTHS
    possible = (ends <= limits[:, None]).ravel().nonzero()[0]
    places, ends, sums = possible // len(_LENGTHS), ends.take(possible), sums_so_far(terms.stems)
    found, labels = index.labels_among(sums.take(ends) - sums.take(places))
    return places.take(found), ends.take(found), labels


def _definitions(text: str, characters: Integers, terms: Terms, places: Integers, ends: Integers) -> dict[int, int]:
    """From the form of each short form in brackets to the stretch before it that it stands for."""
    is_bracketed = np.zeros(len(terms) + 1, bool)
    np.logical_and(terms.flags & SHORT_FORM, characters.take(terms.starts - 1) == ord("("), out=is_bracketed[:-1])
    before = is_bracketed.take(ends).nonzero()[0][:_MAX_DEFINITIONS]
    meanings: dict[int, int] = {}
    for stretch, first, short in zip(before.tolist(), places[before].tolist(), ends[before].tolist(), strict=True):
        short_form = text[terms.starts[short] : terms.ends[short]]
        long_form = text[terms.starts[first] : terms.ends[short - 1]]
        if len(long_form) <= _LONGEST_LONG_FORM and _stands_for(short_form, long_form):
            meanings.setdefault(int(terms.forms[short]), stretch)
    return meanings


@lru_cache(maxsize=4096)
def _stands_for(short_form: str, long_form: str) -> bool:
    return abbreviates(short_form, long_form) or are_initials(short_form, long_form)


def _with_short_forms(
    terms: Terms, places: Integers, lengths: Integers, meanings: dict[int, int]
) -> tuple[Integers, Integers, Integers]:
    """Which stretches occur, and where, once each use of a short form counts as its long form and as nothing else."""
    forms, long_forms = np.array(sorted(meanings.items())).T
    short_forms = (terms.flags & SHORT_FORM).nonzero()[0]
    which, is_defined = find(forms, terms.forms.take(short_forms))
    uses, is_use = short_forms[is_defined], np.zeros(len(terms), bool)
    is_use[uses] = True
    kept = ((lengths > 1) | ~is_use.take(places)).nonzero()[0]
    return (
        np.concatenate((kept, long_forms.take(which[is_defined]))),
        np.concatenate((places.take(kept), uses)),
        np.concatenate((lengths.take(kept), np.ones(len(uses), np.intp))),
    )
