"""Chooses among hits that cover the same words. Hits come and go in the order of their starts."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter

from usefor._matching.hits import Hit, by_start
from usefor._matching.senses import Reading

_span = attrgetter("start", "end")


def longest_first(hits: list[Hit]) -> list[Hit]:
    """Hits that do not overlap. Of two as long, the earlier wins."""
    chosen: list[Hit] = []
    rivals: list[Hit] = []
    reach = 0
    for hit in hits:
        if hit.start < reach:
            rivals += (hit,) if rivals else (chosen.pop(), hit)
        else:
            if rivals:
                chosen += _winners(rivals)
                rivals = []
            chosen.append(hit)
        if hit.end > reach:
            reach = hit.end
    if rivals:
        chosen += _winners(rivals)
    return [hit for hit in chosen if hit.reading.senses]


def overlapping(hits: list[Hit]) -> list[Hit]:
    """One hit for each span, the longer first; but none inside a set phrase."""
    kept = []
    hidden_until = 0
    for hit in _merged(sorted(hits, key=lambda hit: (hit.start, -hit.end))):
        if not hit.reading.senses:
            hidden_until = max(hidden_until, hit.end)
        elif hit.end > hidden_until:
            kept.append(hit)
    return kept


def _winners(rivals: list[Hit]) -> list[Hit]:
    """Of a chain of hits in which each overlaps an earlier one."""
    offset, reach = rivals[0].start, max([hit.end for hit in rivals])
    covering = [hit for hit in rivals if hit.start == offset and hit.end == reach]
    if len(covering) == 1:
        return covering
    taken = bytearray(reach - offset)
    chosen = []
    for hit in _merged(sorted(rivals, key=lambda hit: hit.start - hit.end)):
        start, end = hit.start - offset, hit.end - offset
        if taken.find(1, start, end) < 0:
            taken[start:end] = b"\1" * (end - start)
            chosen.append(hit)
    return by_start(chosen)


def _merged(hits: list[Hit]) -> Iterator[Hit]:
    """Several thesauri, or several spellings, may have a label for the same span."""
    for (start, end), (hit, *twins) in groupby(hits, key=_span):
        own = hit.reading
        added = [s for twin in twins if twin.reading.candidates != own.candidates for s in twin.reading.senses]
        yield Hit(start, end, Reading.of(sense.confirmed() for sense in (*own.senses, *added))) if added else hit
