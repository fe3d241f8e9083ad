"""Ranks the senses of a homograph by the concepts around it, through the thesaurus's own relations."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping
from itertools import chain

import numpy as np

from usefor._checkpoint import checkpoint
from usefor._matching.hits import Hit
from usefor._matching.scanner import Scan
from usefor._matching.senses import Reading, Sense
from usefor._memo import Memo

# What a concept is worth as evidence for a sense, by how the two are related.
_ITSELF, _NEIGHBOUR, _GRANDPARENT, _GROUP, _QUALIFIER = 1.5, 1.0, 0.6, 0.4, 1.0
# A mention also speaks, more faintly, for its broader concepts and its groups; so siblings support each other.
_INHERITED = 0.5

_SENTENCE_END = re.compile(r"[.!?;]\s|[。！？]|\n\s*\n")
_NEAR = 300
_FAR_WEIGHT, _NEAR_WEIGHT, _SAME_SENTENCE_WEIGHT = 0.2, 0.4, 1.0


def disambiguate(text: str, hits: list[Hit], scans: Mapping[str, Scan]) -> None:
    """Replaces each ambiguous reading with a ranked one. `scans` are by the name of their thesaurus."""
    if not (ambiguous := [hit for hit in hits if hit.reading.is_ambiguous]):
        return
    checkpoint()
    neighbourhoods = {reading: _neighbourhoods(reading) for reading in {hit.reading for hit in ambiguous}}
    wanted = set(chain.from_iterable(chain.from_iterable(neighbourhoods.values())))
    context = _Context(hits, wanted, scans)
    evidence = {
        reading: [context.evidence_for(*pair) for pair in zip(reading.senses, around, strict=True)]
        for reading, around in neighbourhoods.items()
    }
    for hit in ambiguous:
        supports = [
            total and round(total * _nearness(text, hit, offsets), 2) for total, offsets in evidence[hit.reading]
        ]
        hit.reading = hit.reading.ranked(tuple(supports))


class _Context:
    def __init__(self, hits: list[Hit], wanted: set[str], scans: Mapping[str, Scan]) -> None:
        self._offsets_of_word = Memo[tuple[str, int], list[int]](lambda word: _offsets_of(scans[word[0]], word[1]))
        """By the name of a thesaurus and a key of its own."""
        self._witnesses: dict[str, dict[float, list[Reading]]] = defaultdict(lambda: defaultdict(list))
        """For a concept or a group, the plain mentions that speak for it, by how directly."""
        self._offsets: dict[Reading, list[int]] = {}
        for reading in dict.fromkeys([hit.reading for hit in hits]):
            if not reading.is_ambiguous and not wanted.isdisjoint(reading.speaks_for):
                self._offsets[reading] = []
                for uri in wanted.intersection(reading.speaks_for):
                    self._witnesses[uri][1.0 if uri == reading.speaks_for[0] else _INHERITED].append(reading)
        for hit in hits:
            if hit.reading in self._offsets:
                self._offsets[hit.reading].append(hit.start)

    def evidence_for(self, sense: Sense, neighbourhood: Mapping[str, float]) -> tuple[float, list[int]]:
        """How much of it the text holds, from 0 to 1, and at which offsets."""
        weights: dict[Reading, float] = {}
        shares = [
            (w * directness, u, directness)
            for u, w in neighbourhood.items()
            for directness in self._witnesses.get(u, ())
        ]
        # Weakest first, so that a mention which speaks in two ways counts by the stronger.
        for weight, uri, directness in sorted(shares):
            weights |= dict.fromkeys(self._witnesses[uri][directness], weight)
        total = sum(sorted(weights.values()))
        offsets = list(map(self._offsets.__getitem__, weights))
        for key in sense.qualifier:
            if found := self._offsets_of_word[sense.candidate.thesaurus, key]:
                total += _QUALIFIER / len(sense.qualifier)
                offsets.append(found)
        return total / (total + 1), sorted(chain.from_iterable(offsets))


def _offsets_of(scan: Scan, key: int) -> list[int]:
    return scan.words.starts[np.asarray(scan.keys)[:-1] == key].tolist()  # type: ignore[no-any-return]


def _neighbourhoods(reading: Reading) -> list[dict[str, float]]:
    if not reading.neighbourhoods:
        reading.neighbourhoods = list(map(_neighbourhood, reading.senses))
    return reading.neighbourhoods


def _neighbourhood(sense: Sense) -> dict[str, float]:
    concept = sense.concept
    return {
        **dict.fromkeys(concept.groups, _GROUP),
        **{uri: _GRANDPARENT for parent in concept.broader for uri in sense.thesaurus.concepts[parent].broader},
        **dict.fromkeys(concept.broader + concept.narrower + concept.related, _NEIGHBOUR),
        concept.uri: _ITSELF,
    }


def _nearness(text: str, hit: Hit, offsets: list[int]) -> float:
    start, end = hit.start, hit.end
    after = bisect_left(offsets, start)
    weight = _FAR_WEIGHT
    for offset in offsets[after - 1 if after else 0 : after + 1]:
        low, high = (offset, start) if offset < start else (end, offset)
        if high - low < _NEAR:
            if not _SENTENCE_END.search(text, low, high):
                return _SAME_SENTENCE_WEIGHT
            weight = _NEAR_WEIGHT
    return weight
