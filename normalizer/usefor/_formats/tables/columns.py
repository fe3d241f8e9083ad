"""A column's meaning, and the option with which users state it."""

import re
from dataclasses import dataclass

from usefor._formats.draft.meanings import FACTS, IN_A_LANGUAGE, LINKS, MAPPINGS
from usefor._formats.draft.records import clean
from usefor._formats.headings import heading
from usefor._formats.source import Source
from usefor._model import language_tags
from usefor._text.folding import folded

MEANINGS = (
    *("id", "code", "uri", *IN_A_LANGUAGE, "use", "use+", "usedFor+", *LINKS, "top", "group", "member", *FACTS),
    *(*MAPPINGS, "qualifier", "language", "status", "preferred", "deprecated", "level", "depth"),
    *("relation", "target", "targetId", "keep", "ignore"),
)
SEPARATORS = {"pipe": "|", "semicolon": ";", "comma": ",", "slash": "/", "none": ""}
ONLY_ONE = ("term", "id", "code", "uri", "relation", "target", "targetId", "language", "qualifier", "depth")

Values = dict[int, list[str]]
"""The cells that are not empty, by the index of their column."""

_OPTION = re.compile(r"([\w+]+)(?:@([\w-]+))?(?::(\w+))?")


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    meaning: str
    language: str = ""
    separator: str | None = None
    """Between the values in a cell, if the user gave it."""
    given: bool = False
    sure: bool = True

    def __str__(self) -> str:
        return f'column {self.index + 1} "{self.header}"' if self.header else f"column {self.index + 1}"

    def option(self, meaning: str) -> str:
        """By number where the header would not be safe to paste into a shell."""
        name = self.header if re.fullmatch(r"[^\W\d][\w ().:@#/-]*", self.header) else self.index + 1
        return f'--column "{name}={meaning}"'


def with_options(source: Source, columns: list[Column]) -> list[Column]:
    columns = list(columns)
    meanings = {meaning.lower(): meaning for meaning in MEANINGS}
    for name, option in source.columns.items():
        chosen = [c for c in columns if name.strip() == str(c.index + 1)]
        chosen = chosen or [c for c in columns if c.header == clean(name)]
        chosen = chosen or [c for c in columns if folded(c.header) == folded(clean(name))]
        if not chosen:
            raise source.error(f'--column names "{name}", but the columns are: {", ".join(map(str, columns[:40]))}.')
        parts = _OPTION.fullmatch(option.strip().removeprefix("skos:"))
        meaning = parts and (meanings.get(parts[1].lower()) or (heading(parts[1]).sure and heading(parts[1]).meaning))
        if not parts or not meaning or (parts[3] and parts[3] not in SEPARATORS):
            raise source.error(
                f'--column "{name}={option}" gives no known meaning. Write MEANING, MEANING@LANGUAGE or '
                f"MEANING:SEPARATOR. Meanings: {', '.join(MEANINGS)}. Separators: {', '.join(SEPARATORS)}."
            )
        for column in chosen:
            language = language_tags.checked(parts[2]) or column.language
            columns[column.index] = Column(
                column.index, column.header, meaning, language, SEPARATORS.get(parts[3]), True
            )
    return columns
