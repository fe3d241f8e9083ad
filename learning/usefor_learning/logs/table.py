"""CSV and its kin: a row for each search or click, or rows of totals."""

import csv
import re
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice

from msgspec.structs import replace

from usefor._errors import InvalidInputError
from usefor._formats.formulas import unguarded
from usefor._lines import Line
from usefor._text.folding import folded
from usefor_learning.logs.events import BadEventError, Click, Event
from usefor_learning.logs.reader import LogOptions, LogReader, quoted
from usefor_learning.logs.values import decimal, is_blank, name_of, seconds_of, whole_number

# Of two headers with the same meaning, the one listed first is used.
_HEADERS = {
    "query": "query userquery searchquery searchstring searchterm searchterms searchphrase querytext topqueries "
    "queries keyword keywords search term q consulta busqueda cerca requete suchbegriff",
    "time": "timestamp datetime querytime searchtime eventtime createdat time hora heure",
    "date": "date searchdate eventdate day fecha datum",
    "year": "year",
    "month": "month",
    "session": "session sessionid sesion clientid visitorid visitor userid user anonid",
    "language": "language lang idioma",
    "hits": "hits results resultcount resultscount numresults numberofresults totalresults searchresults hitcount "
    "numhits totalhits numfound resultados",
    "count": "count searches totalsearches uniquesearches totaluniquesearches searchcount querycount numsearches "
    "numberofsearches frequency impressions eventcount busquedas",
    "clicks": "clicks clickcount clicked click clics",
    "document": "document documentid doc docid clickeddocument clickeddoc clickurl clickedurl documento",
    "position": "position rank clickposition clickedposition clickrank itemrank averageposition avgposition posicion",
    "search_id": "searchid",
}
_MEANINGS = {name: (rank, meaning) for meaning, names in _HEADERS.items() for rank, name in enumerate(names.split())}
_YES_OR_NO = {"true": "1", "yes": "1", "y": "1", "false": "0", "no": "0", "n": "0"}
_DELIMITERS = ",;\t|"
_MAX_TITLE_LINES = 20
_MAX_LINES_OF_A_ROW = 5


class TableReader(LogReader):
    name = "csv"
    has_columns = True

    def __init__(self, options: LogOptions) -> None:
        super().__init__(options)
        if unknown := set(options.columns.values()) - {*_HEADERS, "ignore"}:
            raise InvalidInputError(f"A column cannot hold {min(unknown)[:40]!r}. Use {', '.join(_HEADERS)} or ignore.")
        self._meanings = _MEANINGS | {_plain(header): (-1, meaning) for header, meaning in options.columns.items()}
        self._header, self._delimiter, self._width = "", ",", 0
        self._places: dict[str, int] = {}

    def fit(self, head: Sequence[str]) -> int:
        return int(any(self._columns(line, d) for line in head[:_MAX_TITLE_LINES] for d in _DELIMITERS))

    def records(self, lines: Iterator[Line]) -> Iterator[Line]:
        if not any(self._takes_as_header(line.text) for line in islice(lines, _MAX_TITLE_LINES)):
            raise InvalidInputError("No column is headed query. Name the one that is with --column HEADER=query.")
        headers = _cells(self._header, self._delimiter)
        if absent := [name for name in self.options.columns if _plain(name) not in map(_plain, headers)]:
            raise InvalidInputError(f'--column names "{absent[0][:40]}", but no column has that header.')
        ahead: deque[Line] = deque()
        while True:
            ahead.extend(islice(lines, _MAX_LINES_OF_A_ROW - len(ahead)))
            if not ahead:
                return
            row = [ahead.popleft() for _ in range(self._lines_in_row(ahead))]
            yield row[0] if len(row) == 1 else Line(row[0].number, " ".join(line.text for line in row))

    def events(self, text: str) -> Sequence[Event]:
        cells = _cells(text, self._delimiter)
        if text == self._header or not any(cells):
            return ()
        if any(cells[self._width :]):
            if self._width > 1:
                raise BadEventError(f"it has {len(cells)} cells and the header has {self._width}")
            cells = [text]
        row = {meaning: cells[place] for meaning, place in self._places.items() if place < len(cells)}
        search = Event(
            query=unguarded(row.get("query", "")),
            time=self._time(row),
            session=name_of(row.get("session"), "session"),
            language=name_of(row.get("language"), "language"),
            hits=whole_number(row.get("hits"), "hits"),
            search_id=name_of(row.get("search_id"), "search_id"),
        )
        return [replace(search, count=count, clicks=clicks) for count, clicks in self._outcomes(row) if count]

    def remarks(self) -> list[str]:
        headers = _cells(self._header, self._delimiter)
        used = {place: meaning for meaning, place in self._places.items() if meaning != "ignore"}
        remarks = ["Columns: " + ", ".join(f"{quoted([headers[place]])} as {used[place]}" for place in sorted(used))]
        settled = {"", *map(_plain, self.options.columns)}
        if unused := [
            header for place, header in enumerate(headers) if place not in used and _plain(header) not in settled
        ]:
            remarks.append(f"Columns not used: {quoted(unused)}. Say what one holds with --column HEADER=MEANING")
        return remarks

    def _outcomes(self, row: dict[str, str]) -> list[tuple[int, tuple[Click, ...] | None]]:
        """How many of the row's searches ended in its click, and how many in none."""
        searches = whole_number(row.get("count"), "count")
        if not self._places.keys() & {"clicks", "document", "position"}:
            return [(1 if searches is None else searches, None)]
        click = Click(name_of(row.get("document"), "document"), decimal(row.get("position"), "position"))
        if "clicks" in self._places:
            cell = row.get("clicks", "")
            clicks = whole_number(_YES_OR_NO.get(cell.lower(), cell), "clicks") or 0
        else:
            clicks = (searches or 1) if click.document or click.position else 0
        if searches is None:
            searches = 1 if "session" in self._places else max(clicks, 1)
        return [(min(clicks, searches), (click,)), (max(searches - clicks, 0), ())]

    def _time(self, row: dict[str, str]) -> float | None:
        time, date = row.get("time", ""), row.get("date", "")
        has_full_date = any(re.search(r"\d{4}", cell) for cell in (date, time))
        if not is_blank(row.get("year")) and not has_full_date:
            month, day = whole_number(row.get("month"), "month"), date if date.isdigit() else 1
            return seconds_of(f"{row['year']}-{month or 1}-{day}")
        is_clock = re.match(r"\d\d?:", time)
        return seconds_of(f"{date} {time}" if is_clock else time or date or row.get("month"), self.options.time_format)

    def _takes_as_header(self, text: str) -> bool:
        self._delimiter = max(_DELIMITERS, key=lambda delimiter: len(self._columns(text, delimiter)))
        self._header, self._places = text, self._columns(text, self._delimiter)
        self._width = len(_cells(text, self._delimiter))
        return bool(self._places)

    def _columns(self, text: str, delimiter: str) -> dict[str, int]:
        """The place of each meaning, if this is a header."""
        headers = map(_plain, _cells(text[:10_000], delimiter))
        known = sorted((*self._meanings[h], place) for place, h in enumerate(headers) if h in self._meanings)
        places = {meaning: place for _, meaning, place in reversed(known)}
        return places if "query" in places else {}

    def _lines_in_row(self, ahead: deque[Line]) -> int:
        """A quoted cell may hold a line break, but a stray quotation mark must not swallow the rows below."""
        if ahead[0].text.count('"') % 2 and len(_cells(ahead[0].text, self._delimiter, quote="")) < self._width:
            for size in range(2, len(ahead) + 1):
                text = " ".join(line.text for line in islice(ahead, size))
                if text.count('"') % 2 == 0:
                    return size if len(_cells(text, self._delimiter)) == self._width else 1
        return 1


def _plain(header: str) -> str:
    return re.sub(r"[\W_]", "", folded(header))


def _cells(text: str, delimiter: str, quote: str = '"') -> list[str]:
    cells = text.split(delimiter)
    if quote and text.count(quote) % 2 == 0 and quote in text:
        try:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            raise BadEventError("it is not a row of a table") from None
    return [cell.strip() for cell in cells]
