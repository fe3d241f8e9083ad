"""Languages to ISO 639-3 and places to ISO 3166, from the tables and translations that pycountry carries."""

import gettext
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cache

import pycountry

from usefor_server.repositories.profiles.reading import Reading, key_of, one_of

_NAMED_IN = ("es", "ca", "pt", "fr")
_TAG = re.compile(r"([a-z]{2,3})[-_]([a-z0-9]{2,8})(?:[-_][a-z0-9]{2,8})*", re.I)
_AROUND_A_NAME = re.compile(r"^\W+|(?<=\w)\W+$")
_LIST_OF_LANGUAGES = re.compile(r"[;,/|-]| (?:y|e|i|and) ")
_BETWEEN_PLACES = (re.compile(r"[,:()\[\]/]|--| [-–] "), re.compile(" y "))
# Some country has a subdivision of each of these names, and every country has such a part.
_DIRECTIONS = frozenset(
    "norte sur este oeste centro central noreste nordeste noroeste sureste sudeste suroeste sudoeste litoral "
    "north south east west northern southern eastern western".split()
)
_KIND_OF_PLACE = re.compile(
    r"^\s*(?:provincia|prov\.|pcia\.?|province|departamento|estado|state|región|comunidad|república)(?:\s+(?:del?|of)\b|\s|$)"
    r"|\sprovince\s*$",
    re.I,
)


def read_language(text: str, synonyms: Mapping[str, str]) -> Reading:
    def code_of(name: str) -> str:
        name = _AROUND_A_NAME.sub("", re.sub(r"\([^()]*\)", "", name))
        if (tag := _TAG.fullmatch(name)) and not _is_second_language(tag[2]):
            name = tag[1]
        key = key_of(name)
        # A code has no signs within it: N/A and s.d. are not Nauru and Sindhi.
        return synonyms.get(key) or _language_codes().get(name.lower()) or _language_names().get(key, "")

    codes = [code] if (code := code_of(text)) else list(map(code_of, _LIST_OF_LANGUAGES.split(text)))
    return Reading(tuple(dict.fromkeys(codes))) if all(codes) else Reading()


def _is_second_language(subtag: str) -> bool:
    """As in spa-eng. In es-AR and en-UK it is a region."""
    regions = {*_countries_by_code(), *_countries_by_code().values(), "UK", "EU"}
    return subtag.lower() in _language_codes() and subtag.upper() not in regions


def read_place(text: str, home: str, synonyms: Mapping[str, str], towns: Collection[str]) -> Reading:
    """A name is looked for in the country that the text names, or else at `home` first."""
    if _is_place_code(text.upper()) and (text.isupper() or "-" in text):
        return Reading((text.upper(),))
    if code := synonyms.get(key_of(text)):
        return Reading((code,))
    parts = [_KIND_OF_PLACE.sub("", part) for part in _parts_of_place(text)]
    countries = {country for part in parts if (country := _country(part, home))}
    names = [key for part in parts if (key := key_of(part)) and not _country(part, home)]
    if not names:
        return one_of(*countries)
    codes = {code for key in names for code in ([synonyms[key]] if key in synonyms else _subdivisions().get(key, ()))}
    nearest = [code for code in codes if code[:2] in (countries or {home})]
    if nearest or countries:
        return one_of(*nearest)
    is_doubtful = len(names) > 1 or names[0] in towns or names[0] in _DIRECTIONS
    return Reading(alternatives=tuple(sorted(codes))) if is_doubtful else one_of(*codes)


def _parts_of_place(text: str) -> list[str]:
    """A name that is known stays whole, as Castilla y León must."""
    parts = [text]
    for separator in _BETWEEN_PLACES:
        parts = [piece for part in parts for piece in ([part] if _is_place_name(part) else separator.split(part))]
    return parts


def _is_place_name(text: str) -> bool:
    key = key_of(_KIND_OF_PLACE.sub("", text))
    return key in _subdivisions() or key in _countries()


def _country(text: str, home: str) -> str:
    """The code of another country counts only in capitals: Sur and Mar are not Suriname and Morocco."""
    key = key_of(text)
    by_code = _countries_by_code().get(key.upper(), "")
    return _countries().get(key) or (by_code if text.isupper() or by_code == home else "")


def _is_place_code(text: str) -> bool:
    return any(text in codes for codes in _subdivisions().values()) if "-" in text else text in _countries().values()


@cache
def _language_codes() -> dict[str, str]:
    return {
        code: language.alpha_3
        for language in pycountry.languages
        for code in _stated(language, "alpha_3", "alpha_2", "bibliographic")
    }


@cache
def _language_names() -> dict[str, str]:
    """Only for the languages of ISO 639-1: the thousands of others have names such as Even, Male and Are."""
    from babel import Locale, localedata

    names: dict[str, str] = {}
    for language in pycountry.languages:
        for tag in _stated(language, "alpha_2"):
            readers = [*_NAMED_IN, "en", *filter(localedata.exists, [tag])]
            known = [language.name, *(Locale(reader).languages.get(tag, "") for reader in readers)]
            names |= {key_of(name): language.alpha_3 for name in known if name}
    return names


@cache
def _countries() -> dict[str, str]:
    return {
        key_of(name): country.alpha_2
        for country in pycountry.countries
        for name in _translated("iso3166-1", _stated(country, "name", "common_name", "official_name"))
    }


@cache
def _countries_by_code() -> dict[str, str]:
    """That of three letters, to that of two."""
    return {country.alpha_3: country.alpha_2 for country in pycountry.countries}


@cache
def _subdivisions() -> dict[str, set[str]]:
    codes = defaultdict(set)
    for subdivision in pycountry.subdivisions:
        for name in _translated("iso3166-2", [subdivision.name]):
            # As in Catalunya [Cataluña].
            for variant in filter(None, map(key_of, name.split("["))):
                codes[variant].add(subdivision.code)
    return dict(codes)


def _stated(entry: object, *fields: str) -> list[str]:
    return [value for field in fields if (value := getattr(entry, field, ""))]


def _translated(standard: str, names: Iterable[str]) -> set[str]:
    return {text for name in names for text in (name, *(each.gettext(name) for each in _catalogues(standard)))}


@cache
def _catalogues(standard: str) -> list[gettext.NullTranslations]:
    return [gettext.translation(standard, pycountry.LOCALES_DIR, [language], fallback=True) for language in _NAMED_IN]
