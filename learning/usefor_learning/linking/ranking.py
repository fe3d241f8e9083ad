"""Fits the ranker to a corpus, starting from its default weights, which hold wherever the corpus says little."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from usefor._arrays import Floats, Ragged, bounds_of
from usefor._checkpoint import checkpoint
from usefor._linking.default_weights import DEFAULT_WEIGHTS
from usefor._linking.evidence import Investigator, Term
from usefor._linking.experience import Experience
from usefor._linking.linker import Linker, terms_at
from usefor._linking.model import SLOT_BITS, SparseWeights
from usefor._linking.ranker import Ranker
from usefor._linking.surroundings import Surroundings
from usefor._matching.pipeline import Pipeline
from usefor_learning.linking.annotations import Annotated
from usefor_learning.linking.descent import minimized

_FOLDS = 10
_MAX_EXAMPLES = 8_000
_ROUNDS = 120
_FEATURE_STIFFNESS = 2.0
_CUE_STIFFNESS = 6.0
_FAINTEST_CUE = 0.002


@dataclass(frozen=True)
class Example:
    """A term. The arrays have a row for each concept that it may mean."""

    features: Floats
    cues: Ragged | None
    is_right: NDArray[np.bool_]
    weight: float = 1.0


def example_of(
    linker: Linker, term: Term, around: Surroundings, uris: Collection[str], weight: float
) -> Example | None:
    if not (found := linker.columns(term, around)):
        return None
    evidence, columns = found
    absent = np.zeros(len(evidence.rivals.numbers))
    features = np.array([columns.get(name, absent) for name in DEFAULT_WEIGHTS], np.float32).T
    return Example(features, evidence.cues, np.array([c.uri in uris for c in evidence.rivals.concepts]), weight)


def examples_in(document: Annotated, linker: Linker, pipeline: Pipeline) -> Iterator[Example]:
    """A term that a document repeats counts for more, but not for as many times more."""
    terms, others = terms_at(document.text, document.spans, pipeline.mentions(document.text)[0])
    around = linker.surroundings(terms, others)
    uses = Counter((term, m.uris) for term, m in zip(terms, document.mentions, strict=True) if m.uris)
    return filter(None, (example_of(linker, term, around, uris, count**0.5) for (term, uris), count in uses.items()))


def held_out_examples(
    sample: Sequence[Annotated], senses: Counter[tuple[str, str]], pipeline: Pipeline
) -> list[Example]:
    """Each document is linked by what the others taught, as a new one will be. Else every wording would be known."""
    (scanner,) = pipeline.scanners.values()
    examples: list[Example] = []
    for number in range(min(_FOLDS, len(sample))):
        checkpoint("Ranking concepts for the mentions", number / _FOLDS)
        fold = sample[number::_FOLDS]
        others = senses - Counter(sense for document in fold for sense in document.senses())
        experience = Experience(by_wording(others), scanner.finder.thesaurus, pipeline.analyzer.language)
        linker = Linker(Investigator(scanner, experience), Ranker())
        found = (example for document in fold for example in examples_in(document, linker, pipeline))
        examples += islice(found, _MAX_EXAMPLES // _FOLDS)
    return examples


def by_wording(senses: Mapping[tuple[str, str], int]) -> dict[str, dict[str, int]]:
    nested: dict[str, dict[str, int]] = {}
    for (wording, uri), count in sorted(senses.items()):
        nested.setdefault(wording, {})[uri] = count
    return nested


def fit_ranker(
    examples: Sequence[Example], prior: Mapping[str, float] = DEFAULT_WEIGHTS, fixed: Collection[str] = ()
) -> tuple[dict[str, float], SparseWeights]:
    """Makes the right concepts likely; or "none", for a term whose right concept was not among those found."""
    from scipy.sparse import csr_array

    if not examples:
        return dict(prior), SparseWeights()
    features = np.concatenate([example.features for example in examples])
    is_right = np.concatenate([example.is_right for example in examples])
    terms = Ragged(bounds_of(np.array([len(example.is_right) for example in examples])), np.arange(len(features)))
    starts, owners = terms.bounds[:-1], terms.owners()
    weights, has_no_right = np.array([x.weight for x in examples]), ~np.logical_or.reduceat(is_right, starts)
    slots, cues = _cues(examples)
    cue_matrix = csr_array((np.ones(len(cues.values), np.float32), cues.values, cues.bounds), (len(owners), len(slots)))
    start = np.append([prior[name] for name in DEFAULT_WEIGHTS], np.zeros(len(slots)))
    stiffnesses = np.where(np.arange(len(start)) < len(DEFAULT_WEIGHTS), _FEATURE_STIFFNESS, _CUE_STIFFNESS)
    is_free = np.array([name not in fixed for name in DEFAULT_WEIGHTS])

    def loss(parameters: Floats) -> tuple[float, Floats]:
        of_features, of_cues = np.split(parameters.astype(np.float32), [len(DEFAULT_WEIGHTS)])
        odds = np.exp((features @ of_features + cue_matrix @ of_cues).clip(-200, 200), dtype=float)
        totals, right = np.add.reduceat(odds, starts) + 1, np.add.reduceat(odds * is_right, starts) + has_no_right
        errors = (weights[owners] * odds * (1 / totals[owners] - is_right / right[owners])).astype(np.float32)
        pull = stiffnesses * (parameters - start)
        total = weights @ np.log(totals / right) + pull @ (parameters - start) / 2
        return float(total), np.append(errors @ features * is_free, errors @ cue_matrix) + pull

    of_features, of_cues = np.split(minimized(loss, start, _ROUNDS, "Fitting the ranker"), [len(DEFAULT_WEIGHTS)])
    by_slot = np.zeros(2**SLOT_BITS)
    by_slot[slots] = of_cues * (np.abs(of_cues) >= _FAINTEST_CUE)
    return dict(zip(DEFAULT_WEIGHTS, of_features.round(4).tolist(), strict=True)), SparseWeights.of(by_slot)


def _cues(examples: Iterable[Example]) -> tuple[NDArray[np.intp], Ragged]:
    """The slots in use, and the places among them of each row's cues."""
    rows = [x.cues or Ragged(np.zeros(len(x.is_right) + 1, int), np.zeros(0, np.uint32)) for x in examples]
    values = np.concatenate([row.values for row in rows])
    is_used = np.zeros(2**SLOT_BITS, bool)
    is_used[values] = True
    bounds = bounds_of(np.concatenate([np.diff(row.bounds) for row in rows]))
    return is_used.nonzero()[0], Ragged(bounds, (is_used.cumsum(dtype=np.int32) - 1)[values])
