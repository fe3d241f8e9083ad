"""Spanish, Catalan and English, from the catalogues in translations/.

A key is an English text, or a name such as `status.open` whose entry has `en` too. `one|many` is chosen by `n`.
Under `[messages]`, a key is the pattern of a sentence that the service layer writes in English.
"""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

from babel import Locale, dates, numbers
from markupsafe import Markup, escape

LANGUAGES = {"es": "Español", "ca": "Català", "en": "English"}
CATALOGUES = Path(__file__).with_name("translations")

# Matching backtracks, and users' text is part of the sentence.
_MAX_MESSAGE_CHARACTERS = 1_000

Entry = dict[str, str]


@dataclass(frozen=True)
class Catalogue:
    texts: dict[str, Entry]
    messages: dict[str, Entry]


@cache
def catalogue() -> Catalogue:
    whole = Catalogue({}, {})
    for path in sorted(CATALOGUES.glob("*.toml")):
        entries = tomllib.loads(path.read_text(encoding="utf-8"))
        whole.messages.update(entries.pop("messages", {}))
        whole.texts.update(entries)
    return whole


@dataclass(frozen=True)
class Translator:
    language: str

    def __call__(self, key: str, /, **values: Any) -> str:
        """Plain text; or if one of the values is markup, markup with all the rest escaped."""
        text = catalogue().texts.get(key, {}).get(self.language, key)
        if "n" in values:
            forms = text.split("|")
            text, values["n"] = forms[0 if round(values["n"]) == 1 else -1], self.number(values["n"])
        template: str = escape(text) if any(isinstance(value, Markup) for value in values.values()) else text
        return template.format(**values)

    def named(self, family: str, name: str) -> str:
        """For open-ended families, such as the fields of a preview. An unknown name stands as it is."""
        return catalogue().texts.get(f"{family}.{name}", {}).get(self.language, name)

    def message(self, english: str) -> str | None:
        """A sentence of the service layer, if it is a known one."""
        for pattern, entry in _patterns() if len(english) <= _MAX_MESSAGE_CHARACTERS else ():
            if found := pattern.fullmatch(english):
                return entry[self.language].format(**dict(self._parts(found))) if self.language in entry else english
        return None

    def _parts(self, found: re.Match[str]) -> Iterator[tuple[str, str]]:
        """A part that is named after a family, such as {role}, is translated too."""
        for name, value in found.groupdict().items():
            if name == "state":
                yield name, self.named("status", value).lower()
            else:
                yield name, (self.message(value) or value) if name == "message" else self.named(name, value)

    def number(self, value: float) -> str:
        return numbers.format_decimal(value, "#,##0", self.language)

    def percent(self, share: float) -> str:
        return numbers.format_percent(share, locale=self.language)

    def date(self, time: str, skeleton: str = "yMMMd") -> str:
        return dates.format_skeleton(skeleton, datetime.fromisoformat(time), locale=self.language) if time else ""

    def language_name(self, tag: str) -> str:
        if not tag:
            return self("no language")
        return str(Locale(self.language).languages.get(tag, tag))


def preferred_language(accept_language: str) -> str:
    def weight(choice: str) -> float:
        found = re.search(r";\s*q=(\d(?:\.\d+)?)", choice)
        return float(found[1]) if found else 1

    choices = sorted(filter(weight, accept_language.lower().split(",")), key=weight, reverse=True)
    tags = (re.split("[-;]", choice)[0].strip() for choice in choices)
    return next((tag for tag in tags if tag in LANGUAGES), "en")


@cache
def _patterns() -> list[tuple[re.Pattern[str], Entry]]:
    """The longest first, since it says the most."""
    return [
        (re.compile(re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.+?)", re.escape(english)), re.DOTALL), entry)
        for english, entry in sorted(catalogue().messages.items(), key=lambda item: -len(item[0]))
    ]
