"""Tagged text in the manner of ISO 2788, as TemaTres, MultiTes and others write it."""

import re
from collections.abc import Iterator
from itertools import pairwise

import pyoxigraph as ox

from usefor._formats.draft import Draft, Record, Role, Undefined
from usefor._formats.draft.meanings import IN_A_LANGUAGE, REFERENCES, without_kind
from usefor._formats.draft.records import clean
from usefor._formats.source import Reader, Source
from usefor._formats.tagged_lines import Document, Entry, Line, looks_tagged, read_document
from usefor._formats.wording import language_named
from usefor._text.folding import folded

# A multilingual file heads an entry like this when it has no term in the leading language.
_PLACEHOLDER = re.compile(r"\[[A-Za-z]{2,3}:.+\]")
_SEMICOLON = re.compile(r"; (?![^()]{0,100}\))")  # Not within brackets.
_MIN_LETTER_HEADINGS = 3
_WITH_URI = re.compile(r"(.*?)\s*<([A-Za-z][\w+.-]*:[^<>\s]+)>")


def _read(source: Source) -> Iterator[ox.Quad]:
    document = read_document(source.numbered_lines())
    if document.preamble:
        source.remarks.append(f"Above the entries, and not read: {'; '.join(document.preamble)[:300]}")
    if letters := _letter_headings(document.entries):
        source.remarks.append(f"Headings of the alphabet, and not read: {' '.join(letters.values())}")
        document.entries = [entry for entry in document.entries if entry.number not in letters]
    return _Entries(source, document).draft.statements()


def _letter_headings(entries: list[Entry]) -> dict[int, str]:
    """By line, the letters that stand alone above the terms that start with them, as in a printed thesaurus."""
    named = {line.value for entry in entries for line in entry.lines}
    letters = {
        entry.number: entry.headword
        for entry, following in pairwise(entries)
        if not entry.lines and entry.headword not in named and folded(following.headword)[:1] == entry.headword.lower()
    }
    return letters if len(letters) >= _MIN_LETTER_HEADINGS else {}


def _is_combination(entry: Entry, used: set[str]) -> bool:
    """Some programs make an entry of its own for "a + b" when it follows USE."""
    is_empty = all(line.tag.meaning in ("term", "altLabel") for line in entry.lines)
    return " + " in entry.headword and entry.headword in used and is_empty


class _Entries:
    def __init__(self, source: Source, document: Document) -> None:
        self._source, self._language = source, document.language
        self.draft = Draft(source, Undefined.ADDED)
        self._tags: dict[str, str] = {}
        self._explained = {
            clean(e.headword) for e in document.entries if any(x.tag.meaning in REFERENCES for x in e.lines)
        }
        used = {line.value for entry in document.entries for line in entry.lines if line.tag.meaning == "use"}
        document.entries = [entry for entry in document.entries if not _is_combination(entry, used)]
        records = [self._record(entry) for entry in document.entries]
        self._placeholders = {e.headword: r for e, r in zip(document.entries, records, strict=True) if not r.name}
        self._names = {record.name for record in records}
        # Where terms have URIs, a program wrote the file, with a line for each value.
        self._semicolons_separate = not any(
            ";" in entry.headword or any(line.tag.meaning == "uri" for line in entry.lines)
            for entry in document.entries
        )
        for entry, record in zip(document.entries, records, strict=True):
            for line in entry.lines:
                if line.tag.meaning == "term" and not record.name:
                    record.add("term", line.value, line.tag.language)
        for entry, record in zip(document.entries, records, strict=True):
            self._fill(record, entry)
        source.remarks.append(f"Tags: {', '.join(f'{tag} as {meaning}' for tag, meaning in self._tags.items())}")

    def _record(self, entry: Entry) -> Record:
        meanings = {line.tag.meaning for line in entry.lines}
        is_placeholder = _PLACEHOLDER.fullmatch(entry.headword) and "term" in meanings and "uri" not in meanings
        role = Role.ENTRY_TERM if entry.is_entry_term else Role.UNSTATED
        record = Record(f"line {entry.number}", "" if is_placeholder else entry.headword, self._language, role=role)
        for line in entry.lines:
            if line.tag.meaning == "language":
                record.language = "" if line.value == "und" else language_named(line.value) or line.value
        return self.draft.add(record)

    def _fill(self, record: Record, entry: Entry) -> None:
        chains: dict[str, dict[int, str]] = {}
        is_compound = any(line.tag.text == "AND" for line in entry.lines)
        for line in entry.lines:
            meaning = self._meaning(line)
            meaning = "use+" if is_compound and meaning == "use" else meaning
            if meaning == "language":
                continue
            if meaning.startswith(("broader", "narrower")):
                chain = chains.setdefault(without_kind(meaning), {})
                chain[line.tag.level] = clean(line.value)
                if (step := chain.get(line.tag.level - 1)) and line.tag.level > 1:
                    self._add_further_level(step, meaning, line)
                    continue
            for text in self._values(meaning, line):
                self._add(record, meaning, text, line.tag.language)

    def _values(self, meaning: str, line: Line) -> list[str]:
        value = " ".join([line.value, *line.more])
        if not (meaning in REFERENCES or meaning == "altLabel") or clean(value) in self._names:
            return [value]
        if meaning in REFERENCES:
            for mark, enough in ((";", any), (",", all)):
                if mark in value and enough(clean(part) in self._names for part in value.split(mark)):
                    return value.split(mark)
        if self._semicolons_separate and len(parts := _SEMICOLON.split(value)) > 1:
            self._source.warn("guessed-separator", f'line {line.number}: "{value[:60]}" is read as several terms')
            return parts
        return [value]

    def _add(self, record: Record, meaning: str, text: str, language: str) -> None:
        if meaning in IN_A_LANGUAGE or meaning in REFERENCES or meaning == "usedFor+":
            language = "" if language == "und" else language or self._language
        named = self._placeholders.get(text)
        if named and meaning in REFERENCES:
            record.add(meaning, named.name, named.language, target=named)
        elif named:
            record.add(meaning, named.name, named.language)
        elif meaning in REFERENCES and _PLACEHOLDER.fullmatch(text) and text not in self._names:
            record.add(meaning, text[1:-1].partition(":")[2])
        elif meaning in REFERENCES and (with_uri := _WITH_URI.fullmatch(text)):
            record.add(meaning, with_uri[1], language, with_uri[2])
        elif meaning == "uri" and not re.fullmatch(r"<?[A-Za-z][\w+.-]*:\S+", text):
            record.add("id", text)
        else:
            record.add(meaning, text.strip("<>") if meaning == "uri" else text, language)

    def _add_further_level(self, step: str, meaning: str, line: Line) -> None:
        """BT2 is the broader term of the BT1 above it. That term's own entry, if it has links, says it better."""
        if step not in self._explained:
            self._add(self.draft.add(Record(f"line {line.number}", step, self._language)), meaning, line.value, "")

    def _meaning(self, line: Line) -> str:
        tag = line.tag
        name = tag.text.rstrip("0123456789").upper() if tag.meaning else tag.text
        if name not in self._tags:
            self._tags[name] = (tag.meaning or "keep") + (tag.language and f"@{tag.language}")
            if not tag.meaning:
                self._source.warn(
                    "unknown-tag", f'line {line.number}: the tag "{tag.text}" is not known; it is kept, but not used'
                )
        return tag.meaning or self.draft.mint.property(tag.text)


TAGGED = Reader("tagged", lambda source: source.head[:1] not in "<{" and looks_tagged(source.head), _read)
