"""A generated thesaurus of a million concepts; and how time grows with the text, the labels and the log."""

import json
import random
import sys
import time
from collections import Counter
from collections.abc import Callable
from itertools import accumulate
from pathlib import Path

import psutil
from corpora import corpus_texts, data_file, zaguan_abstracts
from product import Product, seconds

from usefor import Normalizer, read_thesaurus
from usefor_client import Client

CONCEPTS = 1_000_000
SYLLABLES = [consonant + vowel for consonant in "bcdfglmnprstv" for vowel in "aeiou"]


def write_thesaurus(path: Path, size: int, real_words: list[str]) -> None:
    """UNESCO, so that real texts have mentions, and then concepts of three labels each, of real and invented words."""
    rng = random.Random(size)
    invented = ["".join(rng.choices(SYLLABLES, k=rng.randint(3, 5))) for _ in range(size // 2)]
    frequencies = list(accumulate(1 / rank for rank in range(1, len(real_words) + 1)))

    def label() -> str:
        return " ".join([*rng.choices(real_words, cum_weights=frequencies, k=rng.randint(0, 2)), rng.choice(invented)])

    with path.open("w", encoding="utf-8") as file:
        file.write(data_file("thesauri/unesco.ttl").read_text(encoding="utf-8") if size == CONCEPTS else "")
        file.write("@prefix s: <http://www.w3.org/2004/02/skos/core#> . @prefix g: <http://example.org/generated/> .\n")
        for n in range(size):
            broader = f"; s:broader g:c{n // 10}" if n >= 10 else ""
            file.write(f'g:c{n} s:prefLabel "{label()}"@es; s:altLabel "{label()}"@es, "{label()}"@es{broader} .\n')


def memory_and_rate(usefor: Product, workers: int, texts: list[str]) -> tuple[float, float]:
    """MiB of proportional set size, over all the server's processes, once each has worked; and abstracts a second."""
    with usefor.serving("--workers", workers) as (address, pid), Client(address, connections=8) as client:
        taken = min(seconds(lambda: list(client.normalize_many("t", texts, language="es"))) for _ in range(3))
        processes = [psutil.Process(pid), *psutil.Process(pid).children()]
        return sum(process.memory_full_info().pss for process in processes) / 2**20, len(texts) / taken


def million(texts: list[str], words: list[str]) -> None:
    small, large = Product(), Product()
    small.run("import", data_file("thesauri/unesco.ttl"), "--name", "t")
    write_thesaurus(large.folder / "t.ttl", CONCEPTS, words)
    took = seconds(lambda: large.run("import", large.folder / "t.ttl", "--name", "t"))
    print(f"Importing a million concepts took {took:.0f} s.\n")
    print("| Served | Workers | MiB | Abstracts a second, in one stream |\n|---|---|---|---|")
    for name, usefor, workers in (("UNESCO", small, 1), ("A million", large, 1), ("A million", large, 2)):
        memory, rate = memory_and_rate(usefor, workers, texts)
        print(f"| {name} | {workers} | {memory:,.0f} | {rate:,.0f} |", flush=True)


def growth(words: list[str]) -> None:
    normalizer = Normalizer(read_thesaurus(data_file("thesauri/unesco.ttl")), "es")
    prose = "\n\n".join(corpus_texts("subjects-fao-es/train.jsonl.gz"))

    def normalizing(text: str, size: int) -> float:
        """The mean over all the pieces of that size, so that both sizes are of the same words."""
        pieces = [text[start : start + size] for start in range(0, len(text), size)]

        def once() -> float:
            started = time.process_time()
            for piece in pieces:
                normalizer.normalize(piece)
            return (time.process_time() - started) / len(pieces)

        return min(once() for _ in range(5))

    def importing(size: int) -> float:
        def once() -> float:
            usefor = Product()
            write_thesaurus(file := usefor.folder / "t.ttl", size, words)
            return usefor.processor_seconds("import", file, "--name", "t") - usefor.processor_seconds("list")

        return min(once() for _ in range(3))

    def learning(size: int) -> float:
        usefor, rng = Product(), random.Random(size)
        usefor.run("import", data_file("thesauri/unesco.ttl"), "--name", "t")
        events = (
            {"query": " ".join(rng.choices(words[:3_000], k=rng.randint(1, 2))), "session": f"s{n // 3}", "hits": 9}
            | {"clicks": [{"document": f"d{rng.randrange(999)}", "position": 1}] * rng.randint(0, 1)}
            for n in range(size)
        )
        (usefor.folder / "log").write_text("".join(json.dumps(event) + "\n" for event in events))
        commands = (("logs", "import", usefor.folder / "log", "-t", "t", "--lang", "es"), ("learn", "-t", "t"))
        return sum(usefor.processor_seconds(*command) - usefor.processor_seconds("list") for command in commands)

    work: dict[str, tuple[Callable[[int], float], int]] = {
        "Characters of prose": (lambda size: normalizing(prose[:5_000_000], size), 500_000),
        'Characters of "agua agua..."': (lambda size: normalizing("agua " * 1_000_000, size), 500_000),
        "Concepts imported": (importing, 20_000),
        "Searches imported and learned from": (learning, 20_000),
    }
    print("\n| Work | Size | Seconds | At ten times the size | Ratio |\n|---|---|---|---|---|")
    for name, (measure, size) in work.items():
        once, tenfold = measure(size), measure(10 * size)
        print(f"| {name} | {size:,} | {once:.2f} | {tenfold:.2f} | {tenfold / once:.1f} |", flush=True)


def main(parts: list[str]) -> None:
    texts = zaguan_abstracts()
    words = [word for word, _ in Counter(filter(str.isalpha, " ".join(texts).lower().split())).most_common(20_000)]
    if "million" in parts:
        million(texts, words)
    if "growth" in parts:
        growth(words)


if __name__ == "__main__":
    main(sys.argv[1:] or ["million", "growth"])
