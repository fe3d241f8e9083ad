"""Learns associations by ridge regression from words to subjects.

In its dual form that is one linear system for all subjects at once, with a row for each document. A large corpus is
taken a batch at a time, each batch correcting what those before it left wrong (block coordinate descent).
"""

from collections.abc import Callable, Iterator
from math import ceil

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.sparse import csc_array, csr_array

from usefor._arrays import Floats, Integers, Ragged
from usefor._checkpoint import checkpoint
from usefor._subjects.associations import Associations
from usefor_learning.subjects.survey import Survey

_PENALTY = 0.4
_BIAS_FREEDOM = 0.3
_BATCH_SIZE = 2_500
# Beside the typical value in a vector, which is lower the longer the documents are. Smaller weights cost time at every
# request, and add nothing in cross-validation.
_SMALLEST_WEIGHT = 0.7
_SMALLEST_ERROR = 0.15
_MAX_WEIGHTS = 4_000_000
_BLOCK = 256


def learn_associations(
    survey: Survey, documents: Integers, report: Callable[[float], None], earlier: Associations | None = None
) -> Associations:
    """From some of the documents, on top of what was learned `earlier`. `report` hears the fraction that is done."""
    shape = (survey.subjects.shape[1], len(survey.vocabulary.keys))
    weights, biases = csr_array(shape, dtype=np.float32), np.zeros(shape[0], np.float32)
    if earlier:
        weights = csc_array((earlier.weights, earlier.subjects.values, earlier.subjects.bounds), shape).tocsr()
        biases += earlier.biases
    batch_count = ceil(len(documents) / _BATCH_SIZE)
    shuffled = np.random.default_rng(0).permutation(documents)
    for number in range(batch_count):
        report(number / batch_count)
        batch = shuffled[number::batch_count]
        changes = _correction(survey.vectors(batch), survey.subjects[batch], weights, biases)
        weights = _pruned(weights + changes, 2 * _MAX_WEIGHTS)
    by_key = _pruned(weights, _MAX_WEIGHTS).tocsc()
    subjects = Ragged(by_key.indptr.astype(np.int32), by_key.indices.astype(np.int32))
    return Associations(survey.vocabulary, subjects, by_key.data, biases)


def _correction(vectors: csr_array, subjects: csr_array, weights: csr_array, biases: Floats) -> csr_array:
    """What to add to `weights`, which has a row for each subject. The biases are corrected in place."""
    used_keys = np.unique(vectors.indices)
    by_key = vectors[:, used_keys].T.tocsr()
    kernel = (by_key.T @ by_key).toarray() + np.float32(_BIAS_FREEDOM)
    kernel[np.diag_indices_from(kernel)] += _PENALTY
    factor = cho_factor(kernel, overwrite_a=True, check_finite=False)
    smallest = _SMALLEST_WEIGHT * (vectors.shape[0] / max(vectors.nnz, 1)) ** 0.5
    rows, columns, values = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)], [np.zeros(0, np.float32)]
    for block, errors in _errors(by_key, subjects.T.tocsr(), weights[:, used_keys], biases):
        duals = np.ascontiguousarray(cho_solve(factor, errors.T, check_finite=False))
        biases[block] += _BIAS_FREEDOM * duals.sum(0)
        changes = (by_key @ duals).ravel()
        kept = (np.abs(changes) > smallest).nonzero()[0]
        rows.append(block[kept % len(block)])
        columns.append(used_keys[kept // len(block)])
        values.append(changes[kept])
    return csr_array((np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))), weights.shape)


def _errors(
    by_key: csr_array, by_subject: csr_array, weights: csr_array, biases: Floats
) -> Iterator[tuple[Integers, Floats]]:
    """Some subjects at a time, of those that the batch has or is wrongly given; and a row of errors for each."""
    for start in range(0, len(biases), _BLOCK):
        checkpoint()
        block = slice(start, start + _BLOCK)
        errors = by_subject[block].toarray() - (weights[block] @ by_key).toarray() - biases[block, None]
        if len(wrong := (np.abs(errors).max(1) > _SMALLEST_ERROR).nonzero()[0]):
            yield start + wrong, errors[wrong]


def _pruned(weights: csr_array, most: int) -> csr_array:
    if weights.nnz > most:
        sizes = np.abs(weights.data)
        weights.data[sizes < np.partition(sizes, -most)[-most]] = 0
        weights.eliminate_zeros()
    return weights
