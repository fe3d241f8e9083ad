"""What documents with marked mentions have taught. It names concepts by URI, so it outlives a thesaurus's version."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from zlib import crc32

import msgspec
import numpy as np

from usefor._arrays import Floats
from usefor._errors import StorageError

MODEL_FORMAT = 1
SLOT_BITS = 20
"""Features that are made of words are hashed to this many bits."""


def hashed(text: str) -> int:
    """A stored model depends on this."""
    return crc32(text.encode(errors="replace"))


class SparseWeights(msgspec.Struct, frozen=True):
    """The weights that are not zero, out of one for each slot."""

    slots: bytes = b""
    values: bytes = b""

    def __post_init__(self) -> None:
        if len(self.slots) != len(self.values) or np.frombuffer(self.slots, "<u4").max(initial=0) >= 2**SLOT_BITS:
            raise ValueError("its weights do not fit their slots")

    @classmethod
    def of(cls, weights: Floats) -> "SparseWeights":
        slots = weights.nonzero()[0]
        return cls(slots.astype("<u4").tobytes(), weights[slots].astype("<f4").tobytes())

    def dense(self) -> Floats:
        weights = np.zeros(2**SLOT_BITS, np.float32)
        weights[np.frombuffer(self.slots, "<u4")] = np.frombuffer(self.values, "<f4")
        return weights


class TaggerWeights(msgspec.Struct, frozen=True):
    by_tag: list[SparseWeights]
    transitions: list[list[float]]


class Lessons(msgspec.Struct, frozen=True):
    format: int
    language: str
    senses: Mapping[str, Mapping[str, int]]
    """For each wording (see `wording_of`), in how many documents it meant each concept."""
    marked: Mapping[str, tuple[int, int]] = {}
    """For each phrase (see `Passage.phrase`), in how many documents it was a mention, and in how many it occurred."""
    weights: Mapping[str, float] = {}
    """Of the ranker's features, by name. One that is not named keeps its default."""
    cue_weights: SparseWeights = SparseWeights()
    tagger: TaggerWeights | None = None


class _Header(msgspec.Struct):
    format: int


@dataclass(frozen=True, eq=False)
class LinkingModel:
    """What `usefor train` learned from marked mentions, for one language. Give it to a `Normalizer`."""

    _lessons: Lessons = field(repr=False)

    @property
    def language(self) -> str:
        return self._lessons.language

    @classmethod
    def from_bytes(cls, content: bytes) -> "LinkingModel":
        try:
            if (found := msgspec.msgpack.decode(content, type=_Header).format) > MODEL_FORMAT:
                raise StorageError(f"The linking model is from a newer usefor (format {found}). Upgrade usefor.")
            return cls(msgspec.msgpack.decode(content, type=Lessons))
        except msgspec.DecodeError as error:
            raise StorageError(f"This is not a linking model, or it is damaged: {error}. Train it again.") from None

    def to_bytes(self) -> bytes:
        return msgspec.msgpack.encode(self._lessons, order="deterministic")
