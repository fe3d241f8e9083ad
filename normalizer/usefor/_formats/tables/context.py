"""A header's meaning can depend on the cells below it, and on the other headers."""

import re
from dataclasses import replace

from usefor._formats.draft.meanings import LINKS
from usefor._formats.headings import IS_PREFERRED, heading
from usefor._formats.tables.columns import ONLY_ONE, Column, Values
from usefor._formats.wording import is_uri, language_named, words
from usefor._text.folding import folded

_LOOSE_ENOUGH = ("definition", "scopeNote", "note", "example", "historyNote", "source")
_CODE = re.compile(r"[A-Za-z_:.-]*\d[\w:.-]*")
_SUBDIVISION = re.compile(r"(?:sub ?)+(?:categor|grou?p|grup|domai?n|domini|th?em|topic|clas|term)\w*")
_TITLE = re.compile(r"title|titulo|titol|titre|intitule|denominacion?|denomination|caption")
_YES_OR_NO = {"yes", "no", "y", "n", "si", "s", "oui", "non", "true", "false", "1", "0", "x"}


def in_context(columns: list[Column], values: Values) -> list[Column]:
    columns = [column if column.given else _by_cells(column, values[column.index]) for column in columns]
    columns = [column if column.given else _among_others(column, columns, values) for column in columns]
    if any(column.meaning == "relation" for column in columns):
        columns = _completed_relation(_with_targets(columns))
    columns = _with_stand_in_term(_settled(_with_named_levels(columns), values))
    return _with_use_column(_with_one_identifier(columns, values), values)


def names_a_relation(cell: str) -> bool:
    found = heading(cell)
    return found.sure and found.meaning in (*LINKS, "use", "use+", "usedFor+", "altLabel", "scopeNote", "top")


def are_relations(cells: list[str]) -> bool:
    return bool(cells) and sum(map(names_a_relation, cells[:2000])) > len(cells[:2000]) / 2


def _by_cells(column: Column, cells: list[str]) -> Column:
    meaning = column.meaning
    if meaning in ("relation", "status", "keep", "related") and are_relations(cells):
        is_status = meaning == "status" and not any(heading(cell).meaning in (*LINKS, "use") for cell in cells[:2000])
        return column if is_status else replace(column, meaning="relation", sure=True)
    if meaning == "relation":
        return replace(column, meaning="keep")
    if (
        meaning == "term"
        and {folded(cell) for cell in cells} <= _YES_OR_NO
        and IS_PREFERRED.search(" ".join(words(column.header)))
    ):
        return replace(column, meaning="preferred")
    if meaning in ("term", "id", "code") and all(is_uri(cell.strip("<>")) for cell in cells):
        return replace(column, meaning="uri")
    if meaning == "uri" and not any(":" in cell for cell in cells):
        return replace(column, meaning="id")
    if (
        meaning == "language"
        and not all(map(language_named, set(cells)))
        and not all(re.fullmatch(r"[a-z]{2,3}(-\w+)*", cell) for cell in cells)
    ):
        return replace(column, meaning="keep")
    return column


def _among_others(column: Column, columns: list[Column], values: Values) -> Column:
    meanings = [other.meaning for other in columns]
    if column.header == "PT" and sum(bool(c.meaning == "term" and language_named(c.header)) for c in columns) == 1:
        return replace(column, language="")  # The preferred term, unless other languages stand beside Portuguese.
    if column.meaning == "term" and meanings.count("term") > 1 and all(map(_CODE.fullmatch, values[column.index])):
        return replace(column, meaning="id" if {"id", "uri"}.isdisjoint(meanings) else "keep")
    if column.meaning == "target" and not ("relation" in meanings and column.sure):
        return replace(column, meaning="keep")
    if column.meaning == "level" and meanings.count("level") == 1:
        return replace(column, meaning="depth" if all(map(str.isdigit, values[column.index])) else "keep")
    return column


def _with_targets(columns: list[Column]) -> list[Column]:
    """Beside a column of relations, a "related term" or a second term is the other end of any relation."""
    has_target = any(column.meaning == "target" for column in columns)
    seen: set[str] = set()
    result = []
    for column in columns:
        meaning = column.meaning
        is_other_end = meaning in ("related", "use") or (meaning in seen & {"term", "id"} and not column.language)
        if not column.given and column.sure and (is_other_end or meaning == "target"):
            if meaning == "id" or heading(column.header).by_id:
                meaning = "targetId"
            elif not has_target:
                meaning = "target"
        seen.add(meaning)
        result.append(replace(column, meaning=meaning))
    return result


def _completed_relation(columns: list[Column]) -> list[Column]:
    """The term and its target stand on either side of the relation, whatever their headers are."""
    at = next(position for position, column in enumerate(columns) if column.meaning == "relation")
    meanings = {column.meaning for column in columns}
    missing = {}
    if not meanings & {"term", "id", "uri"}:
        missing[at - 1] = "term"
    if not meanings & {"target", "targetId"}:
        missing[at + 1] = "target"
    return [
        replace(column, meaning=missing[position], sure=True)
        if position in missing and not column.given and column.meaning in ("keep", "source", "term")
        else column
        for position, column in enumerate(columns)
    ]


def _with_named_levels(columns: list[Column]) -> list[Column]:
    """Levels may be headed "category, subcategory", or "top term, level 2"."""

    def is_lower_level(column: Column) -> bool:
        return column.meaning == "level" or bool(_SUBDIVISION.fullmatch(" ".join(words(column.header))))

    lower = [column.index for column in columns if is_lower_level(column) and not column.given]
    if not lower:
        return columns
    first = [c.index for c in columns if c.index == lower[0] - 1 and c.meaning in ("group", "top") and not c.given]
    levels = {*first, *lower} if first or len(lower) > 1 else set()
    return [replace(column, meaning="level", sure=True) if column.index in levels else column for column in columns]


def _with_stand_in_term(columns: list[Column]) -> list[Column]:
    """With no column of terms, they are the entry terms beside USE, or the title or description beside a code."""
    meanings = {column.meaning for column in columns}
    if meanings & {"term", "level", "relation"}:
        return columns
    free = [column for column in columns if not column.given]
    found = [column for column in free if column.meaning == "altLabel" and "use" in meanings]
    if meanings & {"id", "code", "uri"}:
        found = found or [column for column in free if _TITLE.fullmatch(" ".join(words(column.header)))]
        found = found or [column for column in free if folded(column.header).startswith("descrip")]
    return [replace(column, meaning="term") if [column] == found else column for column in columns]


def _settled(columns: list[Column], values: Values) -> list[Column]:
    """A doubtful header gives way to a sure one, and any header to the user's option."""

    def gives_way(column: Column) -> bool:
        rivals = [c for c in columns if c.meaning == column.meaning and c is not column]
        if column.sure or column.meaning in _LOOSE_ENOUGH:
            same = (c for c in rivals if c.language == column.language or column.meaning != "term")
            return column.meaning in ONLY_ONE and any(c.given for c in same)
        outdone = any(c.sure for c in rivals if c.language == column.language or not column.language)
        return outdone or not _is_plausible(column, columns, values)

    return [replace(c, meaning="keep") if not c.given and gives_way(c) else c for c in columns]


def _is_plausible(column: Column, columns: list[Column], values: Values) -> bool:
    """Whether the cells bear out a header that was only partly understood."""
    cells = values[column.index]
    if column.meaning in ("id", "code", "uri"):
        return column.index == 0 or len(set(cells)) == len(cells) > 20
    if column.meaning == "term" and any(other.meaning == "level" and other.sure for other in columns):
        return False
    if column.meaning in ("term", "altLabel"):
        return not all(cell.isdigit() for cell in cells)
    if column.meaning in LINKS:
        named = {cell for c in columns if c.meaning in ("term", "id", "code", "uri") for cell in values[c.index]}
        return not named.isdisjoint(cells)
    return column.meaning in ("level", "notation")


def _with_one_identifier(columns: list[Column], values: Values) -> list[Column]:
    """A code stands in for the identifier where there is none. Otherwise it is a notation."""
    identified = any(column.meaning in ("id", "uri") for column in columns)
    result = []
    for column in columns:
        if column.meaning == "code" and not column.given:
            column, identified = replace(column, meaning="notation") if identified else column, True
        if column.meaning == "uri" and not column.given and "url" in words(column.header):
            cells = values[column.index]
            if len(set(cells)) < len(cells) or sum(c.meaning in ("id", "uri") for c in columns) > 1:
                column = replace(column, meaning="keep")
        result.append(column)
    return result


def _with_use_column(columns: list[Column], values: Values) -> list[Column]:
    """Beside a column of all terms, a "preferred term" that repeats some of them says which to use."""
    terms = [column for column in columns if column.meaning == "term"]
    preferred = [c for c in terms if IS_PREFERRED.search(" ".join(words(c.header))) and not c.given]
    if len(terms) != 2 or len(preferred) != 1 or terms[0].language != terms[1].language:
        return columns
    used = values[preferred[0].index]
    listed = set(values[next(column for column in terms if column is not preferred[0]).index])
    if sum(cell in listed for cell in used) < 0.8 * len(used):
        return columns
    return [replace(column, meaning="use") if column is preferred[0] else column for column in columns]
