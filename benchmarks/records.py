"""100,000 records: the memory that importing them takes, and the time of a search as a ratio to a plain FTS5 query.

usage: records.py [FOLDER]     A folder that is named is kept, and a second run on it only searches.

The records are Zaguan's, each with half of its sentences exchanged for those of another.
"""

import gzip
import random
import re
import sqlite3
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from copy import deepcopy
from pathlib import Path
from statistics import median

from corpora import data_file
from lxml import etree
from product import usefor

from usefor._text.dictionary import stop_words
from usefor_proto.v1.records_pb2 import SearchRecordsRequest
from usefor_server.access import COMMAND_LINE
from usefor_server.application import Application
from usefor_server.repositories.repository import Repositories
from usefor_server.repositories.store import RecordStore
from usefor_server.settings import Settings

SIZES = (10_000, 100_000)
QUERIES = 200


def zaguan() -> list[etree._Element]:
    with gzip.open(data_file("records/zaguan-3000.xml.gz")) as file:
        return list(etree.parse(file).iter("{*}record"))


def generated(count: int) -> Iterator[bytes]:
    records, chance = zaguan(), random.Random(1)
    sentences = [(record.findtext(".//{*}description") or "").split(". ") for record in records]
    yield b'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords>'
    for number in range(count):
        record = deepcopy(records[number % len(records)])
        record.find("{*}header/{*}identifier").text = f"oai:example.org:{number}"
        if (description := record.find(".//{*}description")) is not None:
            halves = (sentences[number % len(records)], chance.choice(sentences))
            description.text = ". ".join(x for half in halves for x in chance.sample(half, (len(half) + 1) // 2))
        yield etree.tostring(record, encoding="utf-8")
    yield b"</ListRecords></OAI-PMH>"


def measure_imports(folder: Path) -> None:
    usefor(folder, "import", data_file("thesauri/unesco.ttl"), "--name", "unesco")
    for size in SIZES:
        path = folder / "records.xml"
        with path.open("wb") as file:
            file.writelines(generated(size))
        seconds, peak = usefor(folder, "records", "import", path, "-r", f"r{size}", "-t", "unesco", "--lang", "es")
        print(
            f"{size:,} records, {path.stat().st_size / 2**20:.0f} MB: {seconds:.0f} s, peak {peak:.0f} MB", flush=True
        )
        path.unlink()


def plain_index(app: Application, name: str, path: Path) -> sqlite3.Connection:
    is_new, plain = not path.exists(), sqlite3.connect(path)
    if is_new:
        records = RecordStore(app.database, Repositories(app.database).named(name)).records()
        texts = ((r.identifier, r.title, " ".join(r.texts("subject") + r.texts("description"))) for r in records)
        with plain:
            plain.execute("CREATE VIRTUAL TABLE plain USING fts5(identifier UNINDEXED, title, text)")
            plain.executemany("INSERT INTO plain VALUES (?, ?, ?)", texts)
    return plain


def timed(run: Callable[[str], object], query: str) -> float:
    start = time.process_time()
    run(query)
    return 1000 * (time.process_time() - start)


def measure_searches(folder: Path) -> None:
    """Each query is asked once. The plain one is its words less stop words, joined by OR and ranked by BM25."""
    app, name = Application(Settings(data_dir=str(folder))), f"r{SIZES[-1]}"
    plain, records = plain_index(app, name, folder / "plain.db"), zaguan()

    def by_fts5(query: str) -> object:
        words = " OR ".join(f'"{word}"' for word in re.findall(r"\w+", query.lower()) if word not in stop_words("es"))
        statement = "SELECT identifier, title FROM plain(?) ORDER BY rank LIMIT 10"
        return plain.execute(statement, [words or '""']).fetchall()

    def by_usefor(query: str) -> object:
        return app.call("SearchRecords", SearchRecordsRequest(repository=name, text=query), COMMAND_LINE)

    app.shelf.preload()  # As a server does when it starts.
    for search in (by_fts5, by_usefor):
        search("agua")
    for element in ("subject", "title"):
        texts = sorted(
            {found.text or "" for record in records for found in record.iter(f"{{*}}{element}") if not found.attrib}
        )
        times = [(timed(by_usefor, q), timed(by_fts5, q)) for q in random.Random(2).sample(texts, QUERIES)]
        ours, theirs = zip(*times, strict=True)
        print(
            f"{QUERIES} {element}s: mean {sum(ours) / QUERIES:.1f} ms against {sum(theirs) / QUERIES:.1f} ms, "
            f"ratio {sum(ours) / sum(theirs):.2f}; median {median(ours):.1f} ms against {median(theirs):.1f} ms, "
            f"ratio {median(ours) / median(theirs):.2f}"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        kept = Path(sys.argv[1] if sys.argv[1:] else temporary)
        if not (kept / "plain.db").exists():
            measure_imports(kept)
        measure_searches(kept)
