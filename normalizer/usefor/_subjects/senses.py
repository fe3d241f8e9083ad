"""From the stems of a label, in any order, to the concepts that have such a label."""

from dataclasses import dataclass

import numpy as np

from usefor._arrays import Floats, Integers, Mask, Ragged, find, run_starts
from usefor._subjects.labels import Labels
from usefor._subjects.terms import STOP_WORD

MAX_LABEL_TERMS = 8
LABEL_TRAITS = ("descriptor", "label terms", "label letters", "common stems", "stop word")
_FILTER_MASK = 2**22 - 1


@dataclass(frozen=True)
class Senses:
    """A sense is a label of one concept. A label's signature is the sum of its stems."""

    signatures: Integers
    """In order."""
    may_be_signature: Mask
    """By the low bits. It spares most of the searching."""
    concepts: Ragged
    """By the place of a signature. The arrays below have an item for each of these."""
    forms: Integers
    """The sum of the label's forms."""
    is_first: Mask
    """Of its concept's labels with that signature."""
    traits: Floats
    """A row of `LABEL_TRAITS`."""

    @classmethod
    def of(cls, labels: Labels) -> "Senses":
        concepts = labels.concepts
        signatures, forms = labels.over_terms(np.add, labels.terms.stems), labels.over_terms(np.add, labels.terms.forms)
        order = np.lexsort((~labels.is_descriptor, forms, concepts, signatures))
        order = order[labels.lengths[order] <= MAX_LABEL_TERMS]
        order = order[run_starts(signatures[order]) | run_starts(concepts[order]) | run_starts(forms[order])]
        signatures, concepts = signatures[order], concepts[order]
        is_new = run_starts(signatures)
        may_be_signature = np.zeros(_FILTER_MASK + 1, bool)
        may_be_signature[signatures & _FILTER_MASK] = True
        rows = Ragged(np.append(is_new.nonzero()[0], len(order)), concepts)
        is_first = is_new | run_starts(concepts)
        return cls(signatures[is_new], may_be_signature, rows, forms[order], is_first, _traits(labels)[order])

    def labels_among(self, signatures: Integers) -> tuple[Integers, Integers]:
        """The places of those that are a label's: in the argument, and in `self.signatures`."""
        likely = self.may_be_signature.take(signatures & _FILTER_MASK).nonzero()[0]
        labels, is_label = find(self.signatures, signatures.take(likely))
        return likely[is_label], labels[is_label]


def _traits(labels: Labels) -> Floats:
    terms = labels.terms
    columns = (
        labels.is_descriptor,
        np.log(labels.lengths),
        np.log(labels.over_terms(np.add, terms.ends - terms.starts)),
        np.log(labels.over_terms(np.minimum, labels.commonness)),
        labels.over_terms(np.logical_and, terms.flags & STOP_WORD > 0),
    )
    return np.column_stack(columns).astype(np.float32)
