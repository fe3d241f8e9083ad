"""The names of Dublin Core, and what a record must be like to be stored."""

import hashlib
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace

from usefor import InvalidInputError
from usefor._model.literals import NOT_IN_XML
from usefor_server.repositories.record import BadRecord, Record, Value, is_uri

DC = "http://purl.org/dc/elements/1.1/"
DCTERMS = "http://purl.org/dc/terms/"

ELEMENTS = tuple(
    "title creator contributor subject description publisher date type format identifier source language relation "
    "coverage rights".split()
)
_REFINEMENTS = {
    "title": "alternative",
    "description": "abstract tableOfContents",
    "date": "available created dateAccepted dateCopyrighted dateSubmitted issued modified valid",
    "format": "extent medium",
    "identifier": "bibliographicCitation",
    "relation": "conformsTo hasFormat hasPart hasVersion isFormatOf isPartOf isReferencedBy isReplacedBy isRequiredBy "
    "isVersionOf references replaces requires",
    "coverage": "spatial temporal",
    "rights": "accessRights license",
}
TERMS = {
    **{element: (element, "") for element in ELEMENTS},
    **{term.lower(): (element, term) for element, terms in _REFINEMENTS.items() for term in terms.split()},
}
"""A term of Dublin Core, in lower case, to its element and its qualifier."""

_LINKS = {
    "relation": "relation",
    "isPartOf": "hasPart",
    "isVersionOf": "hasVersion",
    "references": "isReferencedBy",
    "replaces": "isReplacedBy",
    "requires": "isRequiredBy",
}
INVERSES = _LINKS | {inverse: relation for relation, inverse in _LINKS.items()}
"""The ways in which two records can be linked."""

MAX_IDENTIFIER_CHARACTERS = 1_000
MAX_RECORD_CHARACTERS = 2_000_000
MAX_VALUES = 10_000

_LANGUAGE_TAG = re.compile(r"[a-z]{2,3}(-[a-z0-9]{2,8}){0,3}")
_QUALIFIER = re.compile(r"[A-Za-z][A-Za-z0-9-]{0,39}|")


def checked(record: Record) -> Record:
    """Tidied, if it can be stored. One with no identifier gets its dc:identifier, or else one made from its content."""
    values = tidied(record.values)
    identifier = _tidy(record.identifier) or _identifier_from(values)
    if len(identifier) > MAX_IDENTIFIER_CHARACTERS:
        raise InvalidInputError(f"Its identifier is longer than {MAX_IDENTIFIER_CHARACTERS:,} characters.")
    if not values and not record.deleted:
        raise InvalidInputError("It has no Dublin Core metadata. Give it a title at least.")
    return replace(record, identifier=identifier, values=values)


def storable(record: Record, place: str) -> Record | BadRecord:
    try:
        return checked(record)
    except InvalidInputError as error:
        return BadRecord(place, str(error), _tidy(record.identifier[:200]))


def tidied(values: Iterable[Value]) -> tuple[Value, ...]:
    """Without empty or repeated ones."""
    kept: dict[Value, None] = {}
    for element, text, language, qualifier in values:
        if not _QUALIFIER.fullmatch(qualifier):
            raise InvalidInputError(f"{qualifier[:80]!r} cannot be a qualifier. Use a word, such as issued.")
        if text := _tidy(text):
            tag = language.strip().lower().replace("_", "-")
            kept[Value(checked_element(element), text, tag if _LANGUAGE_TAG.fullmatch(tag) else "", qualifier)] = None
    if len(kept) > MAX_VALUES or sum(len(value.text) for value in kept) > MAX_RECORD_CHARACTERS:
        raise InvalidInputError(
            f"A record may have {MAX_VALUES:,} values and {MAX_RECORD_CHARACTERS:,} characters. Shorten it."
        )
    return tuple(kept)


def checked_element(name: str) -> str:
    if name not in ELEMENTS:
        raise InvalidInputError(f"{name[:80]!r} is not a Dublin Core element. They are: {', '.join(ELEMENTS)}.")
    return name


def _tidy(text: str) -> str:
    """A record with a character that XML cannot carry could not be exported."""
    return unicodedata.normalize("NFC", NOT_IN_XML.sub(" ", text.replace("\r\n", "\n").replace("\xa0", " "))).strip()


def _identifier_from(values: tuple[Value, ...]) -> str:
    stated = [v.text for v in values if v.element == "identifier" and v.qualifier in ("", "uri", "doi", "handle")]
    if stated:
        return next(filter(is_uri, stated), stated[0])
    telling = [value for value in values if value.element in ("title", "creator", "date")] or values
    return "sha256:" + hashlib.sha256("\n".join(sorted(value.text for value in telling)).encode()).hexdigest()[:20]
