"""Tagged text, to entries: a headword and its tagged values, in any of the usual layouts."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

from usefor._formats.draft.meanings import EQUIVALENCES, LINKS, NOTES, TAGS
from usefor._formats.headings import heading
from usefor._formats.wording import language_named, words
from usefor._model.language_tags import conventional


@dataclass(frozen=True)
class Tag:
    text: str
    meaning: str = ""
    """Empty if the tag is not known."""
    language: str = ""
    level: int = 1


@dataclass
class Line:
    number: int
    tag: Tag
    value: str
    indent: int = 0
    more: list[str] = field(default_factory=list)
    """The rest of a note that runs over several lines."""


@dataclass
class Entry:
    number: int
    headword: str
    lines: list[Line] = field(default_factory=list)
    is_entry_term: bool = False


@dataclass
class Document:
    language: str = ""
    preamble: list[str] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)


_Numbered = tuple[int, str]

_STRUCTURAL = frozenset({*LINKS, *EQUIVALENCES, "altLabel", "usedFor+", "scopeNote", "top"})
_HEADWORD_TAGS = ("LT", "TERM", "DESCRIPTOR", "DESCRIPTEUR", "TÉRMINO", "TERME", "DE", "MH")
_ENTRY_TERM_TAG = "NON-DESCRIPTOR"
_UNKNOWN_TAG = re.compile(r"(?:([A-Z][A-Z0-9]{1,5})(?:\s\s|\t)|([^:]{1,30}):\s)\s*(.+)")
_LANGUAGE = r"(?:@[A-Za-z0-9-]+| ?[(\[][A-Za-z-]{2,7}[)\]])?"
_MARKED = re.compile(rf"([^\W\d_][\w+'’. -]{{0,40}}?{_LANGUAGE})(?:\s*:(?!//)|\s*=|\t)\s*(.*)")
_SPACED = re.compile(
    rf"((?:(?:USE|USED) (?:FOR|AND)|SEE (?:ALSO|FROM)|[^\W\d_][\w+.-]{{0,20}}){_LANGUAGE})(?:\s+(?:[-–—]\s+)?(.*))?"
)
_TAG_PARTS = re.compile(r"(.*?)[ .]?(\d{0,3})(?:@([\w-]+)| ?[(\[]([\w-]+)[)\]])?")
_DOTTED = re.compile(r"[A-Z](?:\.[A-Z]){1,2}\.?")
_DIRECTIVE = re.compile(r"%(enc\w*|baselang\w*|lang\w*|inv\w*|desc\w*|ext\w*|top|name|title|author)\b\s*(.*)")
_RULE = re.compile(r"[_=*-]{5,}")
_DUMP_FRAME = re.compile(r"(?:<<<|BEGIN_REL\b|END_REL\b|ACTION_CODE\s*=)")
_INLINE_USE = re.compile(r"(.{0,300}?\S)\s+((?:USE|EM|VÉASE|VOIR)\+?):?\s+(.+)")
_HEADER_LINES = 40


@lru_cache(maxsize=4096)
def tag_of(text: str, languages: frozenset[str] = frozenset()) -> Tag:
    """Thesaurus tags win over language codes (TR, TA), unless the file declares the language."""
    parts = _TAG_PARTS.fullmatch(text)
    name, level, language = (parts[1], parts[2], parts[3] or parts[4] or "") if parts else (text, "", "")
    if text.casefold() in languages:
        return Tag(text, "term", conventional(text))
    name = name.replace(".", "") if _DOTTED.fullmatch(name) else name
    found = heading(name)
    meaning = TAGS.get(words(name)) or (found.meaning if found.sure else "")
    meaning = {"code": "notation"}.get(meaning, meaning)
    if meaning in ("relation", "target", "level", "qualifier"):
        meaning = ""
    return Tag(text, meaning, language_named(language) or conventional(language) or found.language, int(level or 1))


def _split(line: str, languages: frozenset[str] = frozenset(), *, trusting: bool = False) -> tuple[Tag, str] | None:
    """Without a colon, a known tag must be in capitals to be told from a word, unless the layout says it is one."""
    line = line.strip().lstrip(".· \t") if line.lstrip().startswith((".", "·")) else line.strip()
    marked = _MARKED.fullmatch(line)
    spaced = _SPACED.fullmatch(line)
    if spaced and not (marked and len(marked[1].split()) == 1):
        tag = tag_of(spaced[1], languages)
        is_declared = spaced[1].casefold() in languages
        is_capitals = re.split(r"[@(\[]", spaced[1])[0].isupper()
        if tag.meaning and (is_capitals or is_declared) and not (marked and tag_of(marked[1], languages).meaning):
            return (tag, spaced[2] or "") if spaced[2] or trusting else None
    if marked:
        tag = tag_of(marked[1].strip(), languages)
        if tag.meaning or re.fullmatch(r"[A-Z][A-Z0-9_+-]{1,11}", tag.text):
            return tag, marked[2]
    return None


def looks_tagged(text: str) -> bool:
    """Lines open with the tags of thesaurus relations, and not with the headers of a table."""
    lines = [line for line in text.splitlines()[:3000] if line.strip()]
    if not lines or _DIRECTIVE.fullmatch(lines[0]):
        return bool(lines)
    if any(map(_is_table_header, lines[:10])):
        return False
    tagged = [(line, split[0]) for line in lines if (split := _split(line))]
    relations = sum(tag.meaning in _STRUCTURAL for _, tag in tagged)
    inline = sum(bool(_INLINE_USE.fullmatch(line)) and "\t" not in line for line in lines)
    indented = sum(line[0].isspace() and bool(tag.meaning) for line, tag in tagged)
    return max(relations + inline, indented) >= max(1, len(lines) / 25)


def _is_table_header(line: str) -> bool:
    headers = [found.meaning for found in map(heading, re.split(r"[\t;,]", line)[:200]) if found.sure and found.meaning]
    return len(headers) > 1 and not {"term", "level"}.isdisjoint(headers[:1] if len(headers) == 2 else headers)


class _Layout:
    """What marks the headword of an entry: a tag of its own, the margin, a blank line, or only having no tag."""

    def __init__(self, lines: list[_Numbered], languages: frozenset[str]) -> None:
        sample = [line for _, line in lines[:5000]]
        self.margin = min((_indent(line) for line in sample if line.strip()), default=0)
        self._tag = _headword_tag(sample)
        tagged = [line for line in sample if _split(line, languages)]
        self._is_indented = sum(_indent(line) > self.margin for line in tagged) > len(tagged) / 3
        self._is_in_blocks = _is_in_blocks(sample, languages)

    def entry_opened_by(self, number: int, line: str, tag: Tag | None, *, after_gap: bool) -> Entry | None:
        at_margin = _indent(line) <= self.margin
        if self._tag:
            found = _MARKED.fullmatch(line.strip())
            if not found or found[1].upper() not in (self._tag, _ENTRY_TERM_TAG):
                return None
            return Entry(number, found[2], is_entry_term=found[1].upper() == _ENTRY_TERM_TAG)
        if self._is_indented:
            # TemaTres writes dates at the margin.
            opens = at_margin and (after_gap or not tag or tag.meaning not in ("created", "modified"))
        elif self._is_in_blocks:
            opens = after_gap and not (tag and tag.meaning in _STRUCTURAL and ":" in line)
        else:
            opens = at_margin and not tag
        return Entry(number, line.strip()) if opens else None


def read_document(numbered: list[_Numbered]) -> Document:
    document = Document()
    lines, languages = _without_frame(document, numbered)
    layout = _Layout(lines, languages)
    after_gap = True
    for number, line in lines:
        if line.strip():
            split = _split(line, languages, trusting=_indent(line) > layout.margin)
            if entry := layout.entry_opened_by(number, line, split[0] if split else None, after_gap=after_gap):
                document.entries.append(entry)
            elif document.entries:
                _extend(document.entries[-1], number, line, split)
            else:
                document.preamble.append(line.strip())
        after_gap = not line.strip()
    for entry in document.entries:
        if not entry.lines and (inline := _INLINE_USE.fullmatch(entry.headword)):
            entry.headword, entry.lines = inline[1], [Line(entry.number, tag_of(inline[2]), inline[3])]
    return document


def _extend(entry: Entry, number: int, line: str, split: tuple[Tag, str] | None) -> None:
    """A line without a tag goes on with a note, or gives one more value to the tag above."""
    text, indent = line.strip(), _indent(line)
    last = entry.lines[-1] if entry.lines else None
    hangs = last is not None and indent > last.indent
    in_note = last is not None and (last.tag.meaning in NOTES or last.tag.meaning == "source")
    # Under a tag, "IT services" is a value and "USE this for..." is the rest of a note.
    if split and not (hangs and last and split[0].level == 1 and (in_note or split[0].meaning == "term")):
        entry.lines.append(Line(number, *split, indent))
    elif not hangs and (unknown := _UNKNOWN_TAG.fullmatch(text)):
        entry.lines.append(Line(number, Tag(unknown[1] or unknown[2]), unknown[3], indent))
    elif last and in_note:
        last.more.append(text)
    else:
        entry.lines.append(Line(number, last.tag if last else Tag("untagged"), text, last.indent if last else indent))


def _indent(line: str) -> int:
    return len(line[: len(line) - len(line.lstrip())].expandtabs())


def _headword_tag(lines: list[str]) -> str:
    """The tag that opens each entry, if the first entry opens with one and others do too."""
    tags = [found[1].upper() if (found := _MARKED.fullmatch(line.strip())) else "" for line in lines if line.strip()]
    first = next((tag for tag in tags[:2] if tag in _HEADWORD_TAGS), "") if tags and tags[0] else ""
    return first if first and tags.count(first) + tags.count(_ENTRY_TERM_TAG) > 1 else ""


def _is_in_blocks(lines: list[str], languages: frozenset[str]) -> bool:
    """Whether blank lines part the entries: they then come before many lines that have no tag, and few others."""
    kinds = [
        (not above.strip(), bool(_split(line, languages))) for above, line in pairwise(["", *lines]) if line.strip()
    ]
    opening = kinds.count((True, False))
    return opening > 1 and opening > kinds.count((True, True)) and opening * 3 > kinds.count((False, False))


def _without_frame(document: Document, lines: list[_Numbered]) -> tuple[list[_Numbered], frozenset[str]]:
    """Takes off what programs write around the entries, and gives the languages that it declares."""
    opening = [line.strip() for _, line in lines[:_HEADER_LINES]]
    if "BEGIN_LAYOUT" in opening and "END_LAYOUT" in opening:
        return list(_dump_lines(lines[opening.index("END_LAYOUT") + 1 :])), frozenset()
    # Whatever it looks like, a line with an indented tag under it is a headword.
    headwords = {
        n for (n, line), (_, below) in pairwise(lines) if line.strip() and below[:1].isspace() and _split(below)
    }
    rules = {number for number, line in lines if _RULE.fullmatch(line.rstrip()) and number not in headwords}
    header_length = min(rules, default=0)
    if 0 < header_length <= _HEADER_LINES and min(headwords, default=header_length) >= header_length:
        header = opening[: header_length - 1]
        if not any(split and split[0].meaning in LINKS for split in map(_split, header)):
            document.preamble += filter(None, header)
            lines = lines[header_length:]
    languages: set[str] = set()
    body: list[_Numbered] = []
    for number, line in lines:
        if body or number in headwords or not _read_opening_line(document, line.strip(), languages):
            body.append((number, "" if number in rules else line))
    return body, frozenset(languages)


def _read_opening_line(document: Document, line: str, languages: set[str]) -> bool:
    """Whether this is a directive, a comment or a blank line, and so not the first entry."""
    directive = _DIRECTIVE.fullmatch(line)
    if directive and directive[1].startswith("baselang"):
        document.language = language_named(directive[2]) or conventional(directive[2])
    elif directive and directive[1].startswith("lang"):
        languages.update(directive[2].casefold().split())
    elif line.startswith(("# ", "//")):
        document.preamble.append(line)
    elif not directive:
        return not line
    return True


def _dump_lines(lines: list[_Numbered]) -> Iterator[_Numbered]:
    """A BASIS dump breaks long lines anywhere, and ends the pieces with a plus sign."""
    pieces: list[str] = []
    for number, line in lines:
        if line.endswith("+") and len(line) > 70:
            pieces.append(line[:-1])
            continue
        whole = "".join([*pieces, line])
        if not _DUMP_FRAME.match(whole):
            yield number - len(pieces), whole.replace(" ### ", " ").replace("###", " ")
        pieces.clear()
