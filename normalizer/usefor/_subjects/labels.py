"""The labels of one language as runs of terms."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from usefor._arrays import Integers, Mask, counted, run_starts
from usefor._matching.variants import qualifier_of
from usefor._model.language_tags import primary
from usefor._model.thesaurus import Thesaurus
from usefor._model.values import Concept, LabelKind
from usefor._subjects.content_words import ContentWords
from usefor._subjects.terms import FUNCTION_WORD, TermCoder, Terms
from usefor._text.languages import analyzer_for

_LONGEST_ACRONYM = 5
# Wide enough that no pair of words is bound across it.
_BETWEEN_LABELS = "\n\n"

Wording = tuple[str, int, bool]
"""A text, the number of a concept in use that it names, and whether it is the descriptor."""


@dataclass(frozen=True)
class Labels:
    """Those that have a content word. The arrays have an item for each label, except `terms`."""

    acronyms: list[str]
    set_phrases: list[str]
    """Those of the language that are not labels."""
    bound_pairs: list[int]
    terms: Terms
    firsts: Integers
    concepts: Integers
    is_descriptor: Mask

    @cached_property
    def lengths(self) -> Integers:
        return np.diff(self.firsts, append=len(self.terms))

    @cached_property
    def commonness(self) -> Integers:
        """For each term, how many concepts have its stem in a label."""
        stems = np.unique(self.terms.stems, return_inverse=True)[1]
        uses = counted(stems << 32 | self.concepts.repeat(self.lengths))[0]
        return np.bincount(uses >> 32).take(stems)

    def over_terms(self, operation: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
        return operation.reduceat(values, self.firsts) if len(values) else values


def wordings_of(concept: Concept, number: int, thesaurus: Thesaurus, language: str) -> list[Wording]:
    labels = [label for label in concept.labels if primary(label.language) in (language, "")]
    if concept.deprecated:
        return [(label.text, successor, False) for successor in _successors(concept.uri, thesaurus) for label in labels]
    return [(label.text, number, label.kind is LabelKind.PREFERRED) for label in labels]


def compound_wordings(thesaurus: Thesaurus, language: str) -> Iterator[Wording]:
    for compound in thesaurus.compounds:
        if primary(compound.label.language) in (language, ""):
            for uri in compound.concepts:
                yield from ((compound.label.text, part, False) for part in _successors(uri, thesaurus))


def labels_of(wordings: Iterable[Wording], language: str) -> Labels:
    wordings = list(_with_bare_forms(wordings))
    texts = [text for text, _, _ in wordings]
    acronyms = _acronyms(texts, language)
    words = TermCoder(language, acronyms).terms(_BETWEEN_LABELS.join(texts))
    ends = np.cumsum([len(text) + len(_BETWEEN_LABELS) for text in texts], dtype=np.int64)
    bound_pairs = _bound_pairs(words, ends.searchsorted(words.starts, "right"))
    terms = ContentWords(bound_pairs).of(words)
    owners = ends.searchsorted(terms.starts, "right")
    firsts = run_starts(owners).nonzero()[0]
    concepts = np.array([concept for _, concept, _ in wordings], np.int64)
    is_descriptor = np.array([is_descriptor for _, _, is_descriptor in wordings], bool)
    phrases = sorted(
        {phrase.lower() for phrase in analyzer_for(language).set_phrases}.difference(map(str.lower, texts))
    )
    return Labels(
        acronyms, phrases, bound_pairs, terms, firsts, concepts[owners[firsts]], is_descriptor[owners[firsts]]
    )


def _successors(uri: str, thesaurus: Thesaurus) -> list[int]:
    return list(map(thesaurus._concepts.number, thesaurus.successors(uri)))


def _with_bare_forms(wordings: Iterable[Wording]) -> Iterator[Wording]:
    for text, concept, is_descriptor in wordings:
        yield text, concept, is_descriptor
        if text.endswith((")", "]", "）")) and (bare := qualifier_of(text)[0]) != text:
            yield bare, concept, False


def _acronyms(labels: list[str], language: str) -> list[str]:
    """Where most labels are in capitals, capitals mark nothing."""
    capitals = [label for label in labels if label.isupper()]
    if sum(len(label) > _LONGEST_ACRONYM for label in capitals) > len(labels) / 2:
        return []
    analyzer = analyzer_for(language)
    return sorted({x for x in capitals if 1 < len(x) <= _LONGEST_ACRONYM and x.isalpha() and analyzer.is_ordinary(x)})


def _bound_pairs(words: Terms, owners: Integers) -> list[int]:
    """A function word inside a label only links its words, but one at either end is part of the name."""
    is_first = run_starts(owners)
    is_last, is_function = np.roll(is_first, -1), words.flags & FUNCTION_WORD > 0
    is_at_edge = (is_first & is_function)[:-1] | (is_last & is_function)[1:]
    has_content = is_function[:-1] != is_function[1:]
    return sorted(set(words.pairs[is_at_edge & has_content & ~is_first[1:]].tolist()))
