"""brat standoff: a text, and beside it an .ann file of spans and what they refer to."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from usefor_learning.corpora.faults import Fault, Item, MalformedError
from usefor_learning.corpora.offsets import checked_mention
from usefor_learning.corpus import Document, GoldMention

_SPAN = re.compile(r"(T\S*)\t\S+ (\d{1,12}) (?:\d+;\d+ )*(\d{1,12})(?:\t(.*))?")
_NORMALIZATION = re.compile(r"N\S*\t\S+ (\S+) (\S+)(?:\t.*)?")
_NOTE = re.compile(r"#\S*\t\S+ (\S+)\t(.*)")
_OTHER = re.compile(r"[REAM*#]\S*\t.*")


class _Span(NamedTuple):
    line: int
    start: int
    end: int
    quoted: str


def read_brat(text: str, annotations: str, document_id: str, name: str) -> Iterator[Item]:
    """A span's concepts are its normalizations or, if it has none, its notes."""
    spans: dict[str, _Span] = {}
    normalizations, notes = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    for number, line in enumerate(map(str.strip, re.split(r"\r\n|\r|\n", annotations)), 1):
        if found := _SPAN.fullmatch(line):
            is_discontinuous = ";" in line.split("\t")[1]
            spans[found[1]] = _Span(number, int(found[2]), int(found[3]), "" if is_discontinuous else found[4] or "")
        elif found := _NORMALIZATION.fullmatch(line):
            normalizations[found[1]].append(found[2])
        elif found := _NOTE.fullmatch(line):
            notes[found[1]] += filter(None, map(str.strip, re.split(r"[|+]", found[2])))
        elif line and not _OTHER.fullmatch(line):
            yield Fault(name, number, "it is not a brat annotation, such as T1, a tab, a type and two offsets")
    text = _as_annotated(text, list(spans.values()))
    mentions: list[GoldMention] = []
    for key, (number, start, end, quoted) in spans.items():
        try:
            mentions.append(checked_mention(text, start, end, normalizations.get(key) or notes[key], quoted))
        except MalformedError as error:
            yield Fault(name, number, str(error))
    linked = sorted((mention for mention in mentions if mention.uris), key=lambda m: (m.start, m.end))
    yield Document(document_id, text, (), tuple(linked))


def _as_annotated(text: str, spans: list[_Span]) -> str:
    """Line ends are often changed after annotation, and offsets count them."""
    unix = text.replace("\r\n", "\n")
    versions = (text, unix, unix.replace("\n", "\r\n"), "\ufeff" + text)
    return max(versions, key=lambda version: sum(version[span.start : span.end] == span.quoted for span in spans))
