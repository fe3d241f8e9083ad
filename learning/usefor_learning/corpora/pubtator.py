"""PubTator: a title line, an abstract line, and a line for each mention."""

import re
from collections.abc import Iterable, Iterator

from usefor._lines import Line
from usefor_learning.corpora.faults import Fault, Item, MalformedError
from usefor_learning.corpora.offsets import checked_mention
from usefor_learning.corpus import Document, GoldMention

PASSAGE = re.compile(r"([^|\t]{1,100})\|([ta])\|")
_NO_CONCEPT = ("", "-", "-1", "None")
_OFFSET = re.compile(r"\s*[0-9]{1,12}\s*")


def read_pubtator(lines: Iterable[Line], name: str) -> Iterator[Item]:
    document_id, passages = "", list[str]()
    mentions: list[GoldMention] = []
    for line in lines:
        if passage := PASSAGE.match(line.text):
            if passages and (passage[2] == "t" or passage[1] != document_id):
                yield Document(document_id, " ".join(passages), (), tuple(mentions))
                passages, mentions = [], []
            document_id = passage[1]
            passages.append(line.text[passage.end() :])
        elif line.text.strip():
            try:
                mentions += _mentions(line.text.split("\t"), document_id, " ".join(passages))
            except MalformedError as error:
                yield Fault(name, line.number, str(error))
    if passages:
        yield Document(document_id, " ".join(passages), (), tuple(mentions))


def _mentions(cells: list[str], document_id: str, text: str) -> list[GoldMention]:
    if len(cells) >= 4 and not _OFFSET.fullmatch(cells[1]):
        return []  # A relation between two concepts.
    if len(cells) < 5 or not all(map(_OFFSET.fullmatch, cells[1:3])):
        raise MalformedError("a mention has an id, a start, an end, its text, a type and a concept, parted by tabs")
    if cells[0].strip() != document_id.strip():
        raise MalformedError(f"the mention is of document {cells[0][:40]!r}, which is not the one above it")
    identifiers = [part.strip() for cell in cells[5:6] for part in re.split(r"[|+;,]", cell)]
    references = [identifier for identifier in identifiers if identifier not in _NO_CONCEPT]
    mention = checked_mention(text, int(cells[1]), int(cells[2]), references, cells[3])
    return [mention] if references else []
