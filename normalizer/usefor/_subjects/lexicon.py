"""The labels of one language as sets of stems, and the links between concepts, in arrays.

The normalizer must be right about each mention. A subject is judged on all its mentions together, so here a label
may match in any word order and in any derived form, and how well it matched becomes evidence.
"""

from dataclasses import dataclass

import numpy as np

from usefor._arrays import Floats, Integers, Ragged
from usefor._checkpoint import checkpoint
from usefor._model.thesaurus import Thesaurus
from usefor._packing import bulk_allocation
from usefor._subjects.content_words import ContentWords
from usefor._subjects.labels import Labels, Wording, compound_wordings, labels_of, wordings_of
from usefor._subjects.senses import Senses
from usefor._subjects.terms import TermCoder, Terms

CONCEPT_TRAITS = ("broader", "narrower", "related", "entry terms", "phrase")
_LINK_KINDS = 3
_DESCRIPTOR_TERMS = 4
_MAX_NEIGHBOURS = 50


@dataclass(frozen=True)
class Lexicon:
    coder: TermCoder
    content_words: ContentWords
    senses: Senses
    descriptor_stems: Integers
    """By concept: the rarest first, repeated to fill the row."""
    anchors: Integers
    anchored: Ragged
    """By the place of a stem in `anchors`: the concepts whose descriptor is a phrase with this as its rarest stem."""
    neighbours: Ragged
    neighbour_kinds: Integers
    """For each of those: broader, narrower or related, from 0."""
    concept_traits: Floats
    """By concept, its row of `CONCEPT_TRAITS`."""

    def terms(self, text: str) -> Terms:
        return self.content_words.of(self.coder.terms(text))


def lexicon_of(thesaurus: Thesaurus, language: str) -> Lexicon:
    return thesaurus._memoized(("lexicon", language), lambda: _compile(thesaurus, language))


@bulk_allocation()
def _compile(thesaurus: Thesaurus, language: str) -> Lexicon:
    checkpoint(f"Indexing labels ({language})")
    wordings, (sources, targets, kinds) = _wordings_and_links(thesaurus, language)
    labels, count = labels_of(wordings, language), len(thesaurus.concepts)
    coder, stems = TermCoder(language, labels.acronyms), _descriptor_stems(labels, count)
    is_phrase = stems[:, 0] != stems[:, 1]
    anchors, rows = np.unique(stems[is_phrase, 0], return_inverse=True)
    degrees = np.bincount(sources * _LINK_KINDS + kinds, minlength=count * _LINK_KINDS).reshape(-1, _LINK_KINDS)
    entry_terms = np.bincount(labels.concepts[~labels.is_descriptor], minlength=count)
    return Lexicon(
        coder=coder,
        content_words=ContentWords(labels.bound_pairs, map(coder.terms, labels.set_phrases)),
        senses=Senses.of(labels),
        descriptor_stems=stems,
        anchors=anchors,
        anchored=Ragged.grouped(rows, is_phrase.nonzero()[0], len(anchors)),
        neighbours=Ragged.grouped(sources, targets, count),
        neighbour_kinds=kinds.astype(np.int8),
        concept_traits=np.column_stack([np.log1p(degrees), np.log1p(entry_terms), is_phrase]).astype(np.float32),
    )


def _wordings_and_links(thesaurus: Thesaurus, language: str) -> tuple[list[Wording], Integers]:
    """In one pass, as unpacking concepts is slow. A link is a column: a concept, its neighbour and their relation."""
    numbers = {uri: number for number, uri in enumerate(thesaurus.concepts)}
    wordings: list[Wording] = []
    links: list[int] = []
    for number, concept in enumerate(thesaurus.concepts.values()):
        wordings += wordings_of(concept, number, thesaurus, language)
        for kind, uris in enumerate((concept.broader, concept.narrower, concept.related)):
            for uri in uris[:_MAX_NEIGHBOURS]:
                if uri in numbers:
                    links += number, numbers[uri], kind
    wordings += compound_wordings(thesaurus, language)
    return wordings, np.array(links, np.int64).reshape(-1, 3).T


def _descriptor_stems(labels: Labels, concept_count: int) -> Integers:
    by_rarity = labels.terms.stems[np.lexsort((labels.commonness, labels.firsts.repeat(labels.lengths)))]
    firsts, lengths = labels.firsts[labels.is_descriptor, None], labels.lengths[labels.is_descriptor, None]
    stems = np.zeros((concept_count, _DESCRIPTOR_TERMS), np.int64)
    stems[labels.concepts[labels.is_descriptor]] = by_rarity[firsts + np.arange(_DESCRIPTOR_TERMS) % lengths]
    return stems
