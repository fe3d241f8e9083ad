"""Dates to ISO 8601. One that can be read in two ways is never guessed."""

import re
from collections.abc import Iterator
from datetime import date, datetime
from functools import cache

from usefor._text.folding import folded
from usefor_server.repositories.profiles.reading import Reading, key_of, one_of

ORDERS = {"ddmmyyyy": "dmy", "ddmmaaaa": "dmy", "mmddyyyy": "mdy", "mmddaaaa": "mdy"}
"""The patterns by which a mapping table says how its library writes dates."""

_LANGUAGES = ("es", "ca", "en", "pt", "fr", "it", "de")
_FILLERS = frozenset("de del d of the st nd rd th o er".split())
_TIMED = re.compile(r"(.{6,}?)[T ](\d\d?:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d(?::?\d\d)?)?")
_INTERVAL = re.compile(r"(\d{4}) ?[-–/] ?(\d{4})|(\d{4}-[\d-]+)/(\d{4}-[\d-]+)")
_SCHOOL_YEAR = re.compile(r"([0-9]{4}) ?/ ?([0-9]{2})")
_PLAIN = re.compile(r"[\w\s./,'’°–-]{1,60}")
_YEARS = range(1000, 2200)

_Parts = tuple[str, ...]
"""A year, then perhaps a month and a day."""


def read_date(text: str, order: str = "") -> Reading:
    text = " ".join(text.split()).strip("[]. ")
    if interval := _INTERVAL.fullmatch(text):
        ends = [value for end in interval.groups() if end for value in read_date(end).values]
        return Reading(("/".join(ends),)) if len(ends) == 2 and ends[0] <= ends[1] else Reading()
    if (years := _SCHOOL_YEAR.fullmatch(text)) and (following := str(int(years[1]) + 1)).endswith(years[2]):
        return one_of(*read_date(f"{years[1]}/{following}").values, *_days(text, order))
    if timed := _TIMED.fullmatch(text):
        time = timed[2].zfill(len(timed[2]) + (timed[2][1] == ":")) + (timed[3] or "")
        return one_of(*filter(_is_moment, (f"{day}T{time}" for day in _days(timed[1], order))))
    return one_of(*_days(text, order))


def _days(text: str, order: str) -> Iterator[str]:
    if not _PLAIN.fullmatch(text):
        return
    tokens = [token for token in re.findall(r"[0-9]+|[^\W\d]+", folded(text)) if token not in _FILLERS]
    numbers, names = [t for t in tokens if t.isdecimal()], [t for t in tokens if not t.isdecimal()]
    if not names:
        arrangements = _of_numbers(numbers, order)
    elif len(names) == 1 and names[0] in _months():
        arrangements = _with_month(numbers, str(_months()[names[0]]))
    else:
        return
    for year, *rest in arrangements:
        for century in ("19", "20") if len(year) == 2 else ("",):
            if day := _written(century + year, rest):
                yield day


def _of_numbers(numbers: list[str], order: str) -> list[_Parts]:
    match numbers:
        case [digits] if len(digits) == 8:
            return [(digits[:4], digits[4:6], digits[6:]), *_of_numbers([digits[:2], digits[2:4], digits[4:]], order)]
        case [year, *rest] if len(year) == 4 and len(rest) <= 2:
            return [(year, *rest)]
        case [month, year] if len(year) == 4:
            return [(year, month)]
        case [first, second, year]:
            by_order = {"dmy": (year, second, first), "mdy": (year, first, second)}
            return [by_order[order]] if order else [*by_order.values(), *[(first, second, year)] * (len(year) == 2)]
    return []


def _with_month(numbers: list[str], month: str) -> list[_Parts]:
    match numbers:
        case [year] if len(year) == 4:
            return [(year, month)]
        case [one, other]:
            return [(one, month, other), (other, month, one)]
    return []


def _written(year: str, rest: list[str]) -> str:
    """Empty if there is no such day."""
    if len(year) != 4 or int(year) not in _YEARS or any(len(part) > 2 for part in rest):
        return ""
    try:
        return date(*map(int, [year, *rest, "1", "1"][:3])).isoformat()[: 4 + 3 * len(rest)]
    except ValueError:
        return ""


def _is_moment(text: str) -> bool:
    try:
        return bool(datetime.fromisoformat(text))
    except ValueError:
        return False


@cache
def _months() -> dict[str, int]:
    from babel.dates import get_month_names

    return {"setiembre": 9} | {
        key_of(name): number
        for language in _LANGUAGES
        for width in ("wide", "abbreviated")
        for number, name in get_month_names(width, "stand-alone", language).items()
    }
