"""What a text and the thesaurus say for each concept that may be a subject."""

import re
from dataclasses import dataclass
from math import log, log1p

import numpy as np

from usefor._arrays import Floats, Integers, distinct, stacked
from usefor._subjects.descriptor_words import WORD_FEATURES, StemUses
from usefor._subjects.lexicon import CONCEPT_TRAITS, Lexicon
from usefor._subjects.occurrences import Occurrences, occurrences
from usefor._subjects.senses import LABEL_TRAITS
from usefor._subjects.terms import CAPITALIZED, Terms

# Sums over a concept's occurrences. A clear one has the label's own words and is not inside a longer label.
_COUNTS = ("count", "own count", "clear count", "early count", "title count")
_MEANS = ("exact", "capitalized", "place", *LABEL_TRAITS)
_SHAPE = ("named", "named clearly", "relative count", "relative clear count", "earliness", "span", "unambiguous")
_SUPPORT = ("broader support", "narrower support", "related support")
FEATURES = (*_COUNTS, *_MEANS, *_SHAPE, *WORD_FEATURES, *_SUPPORT, *CONCEPT_TRAITS, "text length")

_TITLE = re.compile(r".{0,15}.{0,285}?(?:[.?!](?=\s)|$)|.{300}", re.MULTILINE)
_EARLY_TERMS = 200


@dataclass(frozen=True, slots=True)
class Evidence:
    concepts: Integers
    """In order."""
    mention_counts: Integers
    features: Floats
    """A row for each of `FEATURES`, a column for each concept."""

    def __getitem__(self, feature: str) -> Floats:
        return self.features[FEATURES.index(feature)]  # type: ignore[no-any-return]


def evidence_for(text: str, terms: Terms, lexicon: Lexicon, others: Integers) -> Evidence:
    """For the concepts that the text names, those whose descriptor's words it has apart, and `others`."""
    found = occurrences(text, terms, lexicon.senses)
    named = lexicon.senses.concepts.values.take(found.senses)
    title_length = _title_length(text, terms)
    uses = StemUses(terms, found, title_length)
    concepts = distinct(named, uses.scattered_concepts(lexicon), others)
    columns, width = concepts.searchsorted(named), len(concepts)
    mention_counts = np.bincount(columns, minlength=width)
    sums = _sums(terms, title_length, found, lexicon, columns, width)
    count, own_count, clear_count = sums[:3]
    log_counts = np.log1p(sums[: len(_COUNTS)])
    relative_count, _, relative_clear_count = log_counts[:3] / log_counts[0].max(initial=log(2))
    traits = lexicon.concept_traits.take(concepts, 0).T
    features = (
        log_counts,
        sums[len(_COUNTS) :] / np.maximum(count, 1e-9),
        np.sign(count),
        np.minimum(clear_count, 1),
        relative_count,
        relative_clear_count,
        *_reach(found.places, columns, width, max(len(terms), 1)),
        count / np.maximum(mention_counts, 1),
        *uses.features(lexicon.descriptor_stems.take(concepts, 0).T, own_count, is_phrase=traits[-1]),
        _support(concepts, relative_count, lexicon),
        traits,
        np.full(width, log1p(len(terms)) / 5),
    )
    return Evidence(concepts, mention_counts, stacked(features, len(FEATURES), np.float32))


def _title_length(text: str, terms: Terms) -> int:
    """In terms. The title is the first line or sentence."""
    title = _TITLE.match(text, terms.starts[0]) if len(terms) else None
    return int(terms.starts.searchsorted(title.end())) if title else 0


def _sums(
    terms: Terms, title_length: int, found: Occurrences, lexicon: Lexicon, columns: Integers, width: int
) -> Floats:
    """A row for each of `_COUNTS` and `_MEANS`. `columns` has that of each occurrence's concept."""
    is_own, places = ~found.is_nested, found.places
    rows = (
        np.ones(len(columns)),
        is_own,
        is_own & found.is_exact,
        is_own / (1 + np.square(places / _EARLY_TERMS)),
        places < title_length,
        found.is_exact,
        terms.flags[places] & CAPITALIZED > 0,
        places / max(len(terms), 1),
        lexicon.senses.traits.take(found.senses, 0).T,
    )
    height = len(_COUNTS) + len(_MEANS)
    values = stacked(rows, height, float) * found.shares
    cells = np.arange(height)[:, None] * width + columns
    return np.bincount(cells.ravel(), values.ravel(), height * width).reshape(height, width).astype(float, copy=False)


def _reach(places: Integers, columns: Integers, width: int, length: int) -> tuple[Floats, Floats]:
    """How early each concept first occurs, and how much of the text lies between that and its last occurrence."""
    firsts, lasts = np.full(width, length), np.zeros(width, np.intp)
    np.minimum.at(firsts, columns, places)
    np.maximum.at(lasts, columns, places)
    return 1 - np.log1p(firsts) / log1p(length), np.maximum(lasts - firsts, 0) / length


def _support(concepts: Integers, prominence: Floats, lexicon: Lexicon) -> Floats:
    """From the neighbours that the text names too."""
    links, columns = lexicon.neighbours.places(concepts)
    by_concept = np.zeros(len(lexicon.concept_traits), np.float32)
    by_concept[concepts] = np.square(prominence)
    cells = lexicon.neighbour_kinds.take(links).astype(np.intp) * len(concepts) + columns
    sums = np.bincount(cells, by_concept.take(lexicon.neighbours.values.take(links)), len(_SUPPORT) * len(concepts))
    return np.log1p(sums).reshape(len(_SUPPORT), -1)
