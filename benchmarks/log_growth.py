"""Time and peak memory of `usefor logs import` and `usefor learn` as the log grows. Give sizes, or take the usual ones.

Each made-up query is a Spanish label of UNESCO, a word of real abstracts, or both; a few of each are far the commonest.
Sessions have three searches, and half the searches have a click.
"""

import json
import random
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import accumulate
from pathlib import Path

from corpora import data_file, zaguan_abstracts
from product import usefor

from usefor import read_thesaurus

SIZES = (10_000, 100_000, 1_000_000)
THESAURUS = "thesauri/unesco.ttl"
SECONDS = 90 * 86_400


def by_zipfs_law(ranked: list[str], chance: random.Random) -> Iterator[str]:
    weights = list(accumulate(1 / rank for rank in range(1, len(ranked) + 1)))
    while True:
        yield from chance.choices(ranked, cum_weights=weights, k=1_000)


def write_log(path: Path, size: int) -> None:
    chance, start = random.Random(0), time.time() - SECONDS
    concepts = read_thesaurus(data_file(THESAURUS)).concepts.values()
    spanish = [label.text for concept in concepts for label in concept.labels if label.language == "es"]
    counts = Counter(filter(str.isalpha, " ".join(zaguan_abstracts()).lower().split()))
    labels = by_zipfs_law(chance.sample(spanish, len(spanish)), chance)
    words = by_zipfs_law([word for word, _ in counts.most_common(20_000)], chance)
    with path.open("w") as file:
        for number in range(size):
            query = " ".join(map(next, chance.choice([[labels], [words], [labels, words]])))
            clicks = [{"document": f"d{chance.randrange(10_000)}", "position": chance.randint(1, 5)}]
            event = {"query": query, "time": start + SECONDS * number / size, "session": f"s{number // 3}", "hits": 9}
            print(json.dumps(event | {"clicks": clicks * chance.randint(0, 1)}), file=file)


def main(sizes: list[int]) -> None:
    print(
        "| Searches | Importing, processor seconds | Peak memory, MB | Learning, processor seconds | Peak memory, MB |"
    )
    print("|---|---|---|---|---|")
    for size in sizes:
        with tempfile.TemporaryDirectory() as folder:
            usefor(folder, "import", data_file(THESAURUS), "--name", "t")
            # In another process, since a child's peak memory is never less than its parent's.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(write_log, log := Path(folder, "log.jsonl"), size).result()
            costs = usefor(folder, "logs", "import", log, "-t", "t", "--lang", "es"), usefor(folder, "learn", "-t", "t")
            print(f"| {size:,} |", *(f"{seconds:.1f} | {memory} |" for seconds, memory in costs), flush=True)


if __name__ == "__main__":
    main(list(map(int, sys.argv[1:] or SIZES)))
