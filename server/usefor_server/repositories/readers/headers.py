"""What a column's header, or a key in JSON, says that it holds."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import islice

from usefor._model.literals import NOT_IN_XML
from usefor._text.folding import folded
from usefor_server.repositories.dublin_core import ELEMENTS, TERMS
from usefor_server.repositories.readers.record_file import RecordFile
from usefor_server.repositories.record import Value

KEY = "id"
"""Stands for the element of the column that identifies the record."""
VALUE_SEPARATOR = "||"

_IGNORE = "ignore"
_MAX_LISTED = 50
_OTHER_NAMES = {
    KEY: "id, document id, record id, oai identifier, oai id",
    "title": "titulo, titol, titre, titel",
    "creator": "author, authors, creators, autor, autores, autors, autora, creador, auteur",
    "contributor": "contributors, advisor, colaborador, colaboradores, director, tutor",
    "subject": "subjects, keyword, keywords, materia, materias, materies, tema, temas, palabras clave, paraules clau",
    "description": "text, summary, resumen, resum, resume, descripcion, descripcio",
    "publisher": "editor, editorial",
    "date": "year, publication year, publication date, fecha, fecha de publicacion, ano, ano de publicacion, data, any",
    "type": "item type, tipo, tipus",
    "format": "formato",
    "identifier": "url, uri, doi, handle, identificador",
    "source": "fuente, font",
    "language": "lang, idioma, lengua, llengua",
    "relation": "relacion, relacio",
    "coverage": "cobertura",
    "rights": "derechos, drets, licencia",
}
_NAMES = TERMS | {name: (element, "") for element, names in _OTHER_NAMES.items() for name in names.split(", ")}
_HEADER = re.compile(
    r"(?:(?:dc|dcterms|dct)[.:_ ]\s*|https?://purl.org/dc/(?:terms|elements/1.1)/)?"
    r"(?P<name>[\w -]+?)(?:\.(?P<qualifier>[a-z][a-z0-9-]{0,39}))?(?:[ ._]\d+)?"
    r"\s*(?:[\[(@](?P<language>[a-z]{2,3}(?:[-_]\w+)?|\*|)[\])]?)?[\s:*]*"
)


class Headers:
    """What the columns or keys of one file hold: as the user has named them, or else as their headers say."""

    def __init__(self, file: RecordFile) -> None:
        self._file = file
        self._named: dict[str, Value | None] = {}
        self._unread: dict[str, None] = {}
        for header, name in file.columns.items():
            if not (meaning := meaning_of(name)) and name != _IGNORE:
                raise file.error(
                    f"a column cannot hold {name[:80]!r}. Use {KEY}, {_IGNORE} or one of: {', '.join(ELEMENTS)}."
                )
            self._named[_loosely(header)] = meaning
        self._has_named_key = any(meaning and meaning.element == KEY for meaning in self._named.values())

    def meaning(self, header: str) -> Value | None:
        if _loosely(header) in self._named:
            return self._named[_loosely(header)]
        meaning = meaning_of(header)
        return None if meaning and meaning.element == KEY and self._has_named_key else meaning

    def require_named_among(self, headers: list[str]) -> None:
        for header in self._file.columns:
            if _loosely(header) not in map(_loosely, headers):
                raise self._file.error(f"no column is headed {header[:80]!r}. The headers are: {listed(headers)}.")

    def note_unread(self, headers: Iterable[str]) -> None:
        for header in headers:
            if len(self._unread) < _MAX_LISTED and not meaning_of(header) and _loosely(header) not in self._named:
                self._unread[header[:80]] = None

    def remark_on_unread(self) -> None:
        if unread := listed(self._unread):
            self._file.remarks.append(f"Not read: {unread}. To read one, give --column HEADER=ELEMENT.")


def meaning_of(header: str) -> Value | None:
    """A value with no text yet. `dc.date.issued`, `dcterms:issued`, `title[en]` and `Título` are all understood."""
    return _meaning_of(header[:200])


@lru_cache(1_000)
def _meaning_of(header: str) -> Value | None:
    found = _HEADER.fullmatch(folded(header).replace("(s)", "").strip())
    if not found or not (term := _NAMES.get(" ".join(re.split(r"[\s_-]+", found["name"])))):
        return None
    element, qualifier = term[0], found["qualifier"] or term[1]
    if (element, qualifier) == ("contributor", "author"):  # As DSpace has it.
        element, qualifier = "creator", ""
    if (refinement := TERMS.get(qualifier)) and refinement[0] == element:
        qualifier = refinement[1]
    return Value(element, "", found["language"] or "", qualifier)


def header_of(value: Value) -> str:
    qualifier, language = value.qualifier and f".{value.qualifier}", value.language and f"[{value.language}]"
    return f"dc.{value.element}{qualifier}{language}"


def listed(headers: Iterable[str]) -> str:
    """For a message. They may be anything, if the file is no table."""
    shown = (NOT_IN_XML.sub(" ", header[:80]).strip() for header in headers)
    return ", ".join(islice(filter(None, shown), _MAX_LISTED))


def _loosely(header: str) -> str:
    return header.strip().casefold()
