"""Time and peak memory of `usefor train` as the corpus grows. Give the sizes, or take the usual ones.

Each made-up document joins the first half of one real document to the second half of another, with subjects of both.
"""

import gzip
import json
import random
import sys
import tempfile
from pathlib import Path

from corpora import data_file
from product import usefor

SIZES = (1_000, 10_000, 100_000)


def write_corpus(path: Path, size: int) -> None:
    with gzip.open(data_file("eval/subjects-yso-fi/train.jsonl.gz"), "rt", encoding="utf-8") as lines:
        real, choices = list(map(json.loads, lines)), random.Random(0)
    with path.open("w") as file:
        for _ in range(size):
            first, second = choices.sample(real, 2)
            text = first["text"][: len(first["text"]) // 2] + second["text"][len(second["text"]) // 2 :]
            print(json.dumps({"text": text, "subjects": first["subjects"][::2] + second["subjects"][1::2]}), file=file)


def main(sizes: list[int]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        usefor(folder, "import", data_file("thesauri/yso-fi.ttl.gz"), "--name", "yso")
        print("| Documents | Corpus, MB | Processor seconds | Peak memory, MB | Model, MB |\n|---|---|---|---|---|")
        for size in sizes:
            write_corpus(corpus := Path(folder, "corpus.jsonl"), size)
            seconds, memory = usefor(folder, "train", "-t", "yso", "--lang", "fi", corpus)
            corpus_mb, model_mb = (path.stat().st_size / 1e6 for path in (corpus, *Path(folder).rglob("*.subjects")))
            print(f"| {size:,} | {corpus_mb:.0f} | {seconds:.0f} | {memory} | {model_mb:.0f} |", flush=True)


if __name__ == "__main__":
    main(list(map(int, sys.argv[1:] or SIZES)))
