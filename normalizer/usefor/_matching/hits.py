"""A stretch of a text with its reading: what a mention is before the choosing."""

from collections.abc import Iterable
from operator import attrgetter

import msgspec

from usefor._matching.senses import Reading

_start = attrgetter("start")


class Hit(msgspec.Struct, gc=False):
    start: int
    end: int
    reading: Reading


def by_start(hits: Iterable[Hit]) -> list[Hit]:
    return sorted(hits, key=_start)
