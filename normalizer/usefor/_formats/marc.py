"""MARC 21 authority records, in XML and in ISO 2709."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import pyoxigraph as ox

from usefor._formats.decoding import check_encoding, is_utf8
from usefor._formats.draft import Draft, Record, Role
from usefor._formats.draft.meanings import LINKS, MAPPINGS
from usefor._formats.safe_xml import elements, root_name
from usefor._formats.source import Reader, Source
from usefor._formats.wording import is_uri, language_named
from usefor._formats.xml_parts import children, place_of, text_at, text_of


class _Field(NamedTuple):
    tag: str
    subfields: list[tuple[str, str]]
    """A control field has one, with no code."""

    def all(self, code: str) -> list[str]:
        return [text.strip() for own, text in self.subfields if own == code]

    def first(self, code: str) -> str:
        return next(iter(self.all(code)), "")


class _Marc(NamedTuple):
    place: str
    leader: str
    fields: list[_Field]

    def first(self, tag: str, code: str = "") -> str:
        return next((field.first(code) for field in self.fields if field.tag == tag), "")


_TEXTS = {
    **dict.fromkeys(("050", "053", "055", "060", "065", "070", "072", "080", "082", "083", "084"), "notation"),
    **dict.fromkeys(("665", "678", "688"), "historyNote"),
    **dict.fromkeys(("260", "360", "663", "664", "666"), "note"),
    "667": "editorialNote",
    "670": "source",
    "675": "editorialNote",
    "677": "definition",
    "680": "scopeNote",
    "681": "example",
    "682": "changeNote",
}
_READ_APART = ("001", "003", "008", "040")
_SUBDIVISIONS = "vxyz"
_BY_CONTROL_CODE = {"g": "broader", "h": "narrower"}
_RELATION_CODES = {
    "EQ": "exactMatch", "=EQ": "exactMatch", "~EQ": "closeMatch", "BM": "broadMatch", "NM": "narrowMatch",
    "RM": "relatedMatch", "obal": "broader", "obge": "broaderGeneric", "obpa": "broaderPartitive",
    "obin": "broaderInstantial",
}  # fmt: skip
_ORGANIZATION = re.compile(r"^\([^)]*\)\s*")
_LEADER = re.compile(rb"\s*\d{5}[a-z][a-z].{3}22\d{5}")
_RECORD_END = b"\x1d"
_MARC_8 = "MARC-8"
_READ_AS_MARC_8 = "Encoding: MARC-8, as the leaders say. If letters look wrong, give --encoding"


def _is_marc_xml(source: Source) -> bool:
    return root_name(source) != "" and bool(re.search(r"<(\w+:)?datafield\s", source.head))


def _xml_records(source: Source) -> Iterator[_Marc]:
    for element in elements(source, "record"):
        fields = [_Field(f.get("tag", ""), [("", f.text or "")]) for f in children(element, "controlfield")]
        for field in children(element, "datafield"):
            fields.append(_Field(field.get("tag", ""), [(s.get("code", ""), text_of(s)) for s in children(field)]))
        if fields:  # The records of OAI-PMH and SRU, which wrap these, have none.
            leader = next((x.text or "" for x in children(element, "leader")), "")
            yield _Marc(place_of(element), leader if len(leader) == 24 else text_at(element, "leader"), fields)


def _binary_records(source: Source) -> Iterator[_Marc]:
    if source.encoding:
        check_encoding(source.encoding, source.name)
    *chunks, rest = source.content.split(_RECORD_END)
    if rest.strip(b"\x00\x1a\r\n "):
        raise source.error("the file stops in the middle of a record. Fetch it again.", f"record {len(chunks) + 1}")
    for number, chunk in enumerate(chunks, 1):
        yield _binary_record(source, chunk.lstrip() + _RECORD_END, f"record {number}")


def _binary_record(source: Source, data: bytes, place: str) -> _Marc:
    import pymarc

    if data[:5] != b"%05d" % len(data):
        raise source.error("its length is not what its leader says. Export the file again.", place)
    encoding = source.encoding or _encoding_of(data)
    if encoding == _MARC_8 and not data.isascii() and _READ_AS_MARC_8 not in source.remarks:
        source.remarks.append(_READ_AS_MARC_8)

    def decoded(value: Any) -> str:
        return pymarc.marc8_to_unicode(value, True) if encoding == _MARC_8 else str(value, encoding)

    try:
        record = pymarc.Record(data, to_unicode=False)
        fields = []
        for field in record.fields:
            parts = [("", field.data)] if field.is_control_field() else field.subfields
            fields.append(_Field(field.tag, [(code, decoded(value)) for code, value in parts]))
    except UnicodeError:
        raise source.error(f"it is not valid {encoding}. Export it as UTF-8, or give --encoding.", place) from None
    except (pymarc.PymarcException, ValueError, LookupError) as error:
        raise source.error(f"not a valid MARC record ({error}). Export the file again.", place) from None
    return _Marc(place, str(record.leader), fields)


def _encoding_of(record: bytes) -> str:
    """Many files are in UTF-8 though their leaders say MARC-8."""
    return "utf-8" if record[9:10] == b"a" or (not record.isascii() and is_utf8(record)) else _MARC_8


def _statements(source: Source, records: Iterable[_Marc]) -> Iterator[ox.Quad]:
    draft = Draft(source)
    for marc in records:
        if marc.leader[6:7].strip() not in ("z", ""):
            draft.skip(f"{marc.place} ({marc.first('001')})", "it is not an authority record")
        elif not any(field.tag.startswith("1") and _heading(field) for field in marc.fields):
            draft.skip(f"{marc.place} ({marc.first('001')})", "it has no heading (1XX)")
        else:
            draft.add(_record(draft, marc))
    return draft.statements()


def _record(draft: Draft, marc: _Marc) -> Record:
    # 040 $b is the language of cataloguing. That is nearly always the headings' too, but the user knows better.
    language = draft.source.language or language_named(marc.first("040", "b"))
    record = Record(marc.place, id=_identifier(marc.first("001")), role=Role.DESCRIPTOR)
    is_reference = marc.first("008")[9:10] in ("b", "c") and any(f.tag in ("260", "664") for f in marc.fields)
    if marc.leader[5:6] in ("d", "s", "x", "o"):
        record.add("deprecated", "true")
    for field in sorted(marc.fields, key=lambda field: not field.tag.startswith("1")):
        own_language = next(
            filter(None, (language_named(x.rpartition(":")[2].rpartition("=")[2]) for x in field.all("9"))), ""
        )
        if field.tag[:1] in "14" and field.tag.isdigit():
            record.add("term" if field.tag[0] == "1" else "altLabel", _heading(field), own_language or language)
        elif field.tag[:1] == "5":
            meaning = _relation(field, LINKS) or _BY_CONTROL_CODE.get(field.first("w")[:1], "related")
            record.add(meaning, _heading(field), language, _identifier(min(field.all("0"), key=is_uri, default="")))
        elif field.tag[:1] == "7":
            _add_equivalent(record, field, own_language, language)
        elif field.tag in ("260", "664") and is_reference:
            for text in field.all("a" if field.tag == "260" else "b"):
                record.add("use", text, language)
        elif field.tag in _TEXTS:
            meaning = _TEXTS[field.tag]
            texts = [text for code, text in field.subfields if code.isalpha()]
            record.add(
                meaning,
                field.first("a") if meaning == "notation" else " ".join(texts),
                "" if meaning in ("notation", "source") else own_language or language,
            )
        elif field.tag in ("010", "016", "024", "035"):
            text = field.first("a") or field.first("0")
            record.add(
                "uri" if field.tag == "024" and is_uri(text) else "identifier",
                text if is_uri(text) else _identifier(text),
            )
        elif field.tag == "005":
            record.add("modified", re.sub(r"^(\d{4})(\d\d)(\d\d).*", r"\1-\2-\3", field.first("")))
        elif field.tag not in _READ_APART:
            draft.leave_unread(f"field {field.tag}")
    return record


def _add_equivalent(record: Record, field: _Field, own_language: str, language: str) -> None:
    """A 7XX field is a heading of another vocabulary, or this one's heading in another language."""
    uris = [text for text in map(_identifier, field.all("0") + field.all("1")) if is_uri(text)]
    for uri in uris:
        record.add(_relation(field, MAPPINGS) or "closeMatch", uri)
    if own_language and own_language != language and not uris:
        record.add("term", _heading(field), own_language)
    elif not uris:
        record.add("linked heading", " ".join([_heading(field), *field.all("2"), *field.all("0")]))


def _relation(field: _Field, meanings: Iterable[str]) -> str:
    named = (_RELATION_CODES.get(code, code.rpartition("#")[2]) for code in field.all("4"))
    return next((meaning for meaning in named if meaning in meanings), "")


def _identifier(text: str) -> str:
    """`sh85000001` for `(DLC)sh 85000001`."""
    return "".join(_ORGANIZATION.sub("", text.strip()).split())


def _heading(field: _Field) -> str:
    heading = ""
    for code, text in field.subfields:
        if code.isalpha() and code not in "iw" and text.strip():
            heading += ("--" if code in _SUBDIVISIONS else " ") * bool(heading) + text.strip()
    return heading


MARC_XML = Reader("marcxml", _is_marc_xml, lambda source: _statements(source, _xml_records(source)))
MARC = Reader(
    "marc",
    lambda source: bool(_LEADER.match(source.content)) and b"\x1e" in source.content[:100_000],
    lambda source: _statements(source, _binary_records(source)),
)
