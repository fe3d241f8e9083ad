"""The kinds of field that a profile can have. Each reads the values of one element of Dublin Core."""

import re
from collections.abc import Mapping
from functools import cached_property
from urllib.parse import unquote

import msgspec

from usefor_server.repositories.profiles.dates import read_date
from usefor_server.repositories.profiles.iso_codes import read_language, read_place
from usefor_server.repositories.profiles.reading import Reading, key_of

_CENTURY = r"(?:siglos?|segles?|s\.) [IVX]+\b"
_PERIOD = re.compile(rf"{_CENTURY}[^;]*|[^;]*\bcentury|\d[\d\s/.–-]*", re.I)
_BETWEEN_COVERAGES = re.compile(rf";|,(?= ?(?:\d{{4}}\b|{_CENTURY}))", re.I)


class _Field(msgspec.Struct, tag_field="kind", forbid_unknown_fields=True, dict=True):
    element: str


class DateField(_Field, tag="date"):
    prefixes: tuple[str, ...] = ()
    """That may stand before a date."""

    def read(self, text: str, order: str = "") -> Reading:
        prefix = next(filter(text.startswith, self.prefixes), "")
        reading = read_date(text.removeprefix(prefix), order)
        return reading._replace(values=tuple(prefix + value for value in reading.values))


class LanguageField(_Field, tag="language"):
    synonyms: dict[str, list[str]] = {}

    def read(self, text: str) -> Reading:
        return read_language(text, _by_key(self.synonyms))


class PlaceField(_Field, tag="place"):
    country: str = ""
    towns: tuple[str, ...] = ()
    synonyms: dict[str, list[str]] = {}

    def read(self, text: str) -> Reading:
        """Coverage may be a period too, or a list of both."""
        if (period := _read_period(text)).values:
            return period
        synonyms, towns = _by_key(self.synonyms), set(map(key_of, self.towns))
        parts = [part.strip() for part in _BETWEEN_COVERAGES.split(text) if part.strip()]
        readings = [
            period if (period := _read_period(part)).values else read_place(part, self.country, synonyms, towns)
            for part in parts
        ]
        if all(reading.values for reading in readings):
            return Reading(tuple(value for reading in readings for value in reading.values))
        return readings[0] if len(readings) == 1 else Reading()


class VocabularyField(_Field, tag="vocabulary"):
    prefix: str = ""
    terms: dict[str, list[str]] = {}
    """Each with its synonyms."""
    paired_with: str = ""
    pairs: dict[str, list[str]] = {}
    """A term of the field that it is paired with, to those of this one that go with it."""

    def read(self, text: str) -> Reading:
        key = key_of(unquote(text)).removeprefix("httppurlorg").removeprefix(key_of(self.prefix))
        return Reading((self.prefix + self._terms_by_key[key],)) if key in self._terms_by_key else Reading()

    @cached_property
    def _terms_by_key(self) -> dict[str, str]:
        own = [*self.terms, *(term for terms in self.pairs.values() for term in terms)]
        return _by_key(self.terms) | {key_of(term): term for term in own}


Field = DateField | LanguageField | PlaceField | VocabularyField


def _read_period(text: str) -> Reading:
    """It stays as it is, unless it is a date."""
    return Reading(read_date(text).values or ((text,) if _PERIOD.fullmatch(text) else ()))


def _by_key(synonyms: Mapping[str, list[str]]) -> dict[str, str]:
    return {key_of(name): value for value, names in synonyms.items() for name in names}
