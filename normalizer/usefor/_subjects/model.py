"""A trained subject model as plain data. It knows concepts by URI, so it serves later versions of a thesaurus too."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import msgspec
import numpy as np
import zstandard
from numpy.typing import NDArray

from usefor._arrays import Floats, Integers, Ragged
from usefor._errors import StorageError
from usefor._model.thesaurus import Thesaurus
from usefor._packing import Rows, pack_rows
from usefor._subjects.associations import Associations, Vocabulary
from usefor._subjects.experience import FEATURES, Experience
from usefor._subjects.habits import TALLIES
from usefor._subjects.lexicon import lexicon_of
from usefor._subjects.network import Network

# Raise this when the hashes of terms or the meaning of a feature change, and go on reading the older formats.
MODEL_FORMAT = 1


@dataclass(frozen=True)
class SubjectModel:
    language: str
    document_count: int
    uris: list[str]
    """The subjects of `associations` first, then the concepts that texts only named."""
    tallies: Floats
    """A column for each of `uris`."""
    associations: Associations
    network: Network

    def experience(self, thesaurus: Thesaurus) -> Experience:
        """A concept that has gone is forgotten; one with a single successor hands on what was learned."""
        lexicon, count = lexicon_of(thesaurus, self.language), len(thesaurus.concepts)
        concepts = _concepts_now(self.uris, thesaurus)
        is_there = concepts >= 0
        tallies = np.array(
            [np.bincount(concepts[is_there], self.tallies[row, is_there], count) for row in TALLIES], float
        )
        subject_concepts = concepts[: len(self.associations.biases)]
        return Experience.of(lexicon, self.associations, subject_concepts, tallies, self.document_count)

    def to_bytes(self) -> bytes:
        header = {"format": MODEL_FORMAT, "language": self.language, "documents": self.document_count}
        associations, network = self.associations, self.network
        arrays = {
            "tallies": self.tallies,
            "keys": associations.vocabulary.keys,
            "rarities": associations.vocabulary.rarities,
            "bounds": associations.subjects.bounds,
            "subjects": associations.subjects.values,
            "weights": associations.weights,
            "biases": associations.biases,
            "direct": network.direct,
            "hidden": network.hidden,
            "output": network.output,
        }
        return zstandard.compress(_pack_arrays({**header, "features": FEATURES, "uris": self.uris}, arrays))

    @classmethod
    def from_bytes(cls, content: bytes) -> "SubjectModel":
        try:
            header, arrays = _unpack_arrays(zstandard.decompress(content))
            if header["format"] != MODEL_FORMAT or not set(header["features"]) <= set(FEATURES):
                raise StorageError("The subject model is of another version of usefor. Upgrade, or train again.")
            vocabulary = Vocabulary(arrays["keys"], arrays["rarities"])
            subjects = Ragged(arrays["bounds"], arrays["subjects"])
            associations = Associations(vocabulary, subjects, arrays["weights"], arrays["biases"])
            direct, hidden = (_widened(arrays[name], header["features"]) for name in ("direct", "hidden"))
            network = Network(direct, hidden, arrays["output"])
            return cls(
                header["language"], header["documents"], header["uris"], arrays["tallies"], associations, network
            )
        except (zstandard.ZstdError, msgspec.DecodeError, LookupError, TypeError, ValueError):
            raise StorageError("The subject model is damaged, or is not one. Train again.") from None


def _widened(weights: Floats, features: list[str]) -> Floats:
    """A model gives no weight to the features that were added after it was trained."""
    widened = np.zeros((*weights.shape[:-1], len(FEATURES)), np.float32)
    widened[..., list(map(FEATURES.index, features))] = weights
    return widened


def _concepts_now(uris: list[str], thesaurus: Thesaurus) -> Integers:
    table = thesaurus._concepts
    numbers = {uri: number for number, uri in enumerate(table.uris)}
    if thesaurus._summary.deprecated_count:
        successors = (thesaurus.successors(uri) if uri in numbers else [] for uri in uris)
        uris = [found[0] if len(found) == 1 else "" for found in successors]
    return np.array([numbers.get(uri, -1) for uri in uris], np.intp)


def _pack_arrays(header: object, arrays: Mapping[str, NDArray[Any]]) -> bytes:
    """Plain data: the header, then each array's name, type and shape, then their bytes."""
    layout = {name: (array.dtype.str, array.shape) for name, array in arrays.items()}
    return pack_rows([header, layout, *(array.tobytes() for array in arrays.values())])


def _unpack_arrays(content: bytes) -> tuple[Any, dict[str, NDArray[Any]]]:
    rows = Rows(content)
    layout = enumerate(rows[1].items(), 2)
    return rows[0], {name: rows.array(number, dtype).reshape(shape) for number, (name, (dtype, shape)) in layout}
