"""Time of Normalize with a linking model; and time and peak memory of training one as the corpus grows.

Give the sizes of the corpus, or take the usual ones. It repeats NCBI's training split, with a new wording in each
document.
"""

import json
import sys
import tempfile
import time
from dataclasses import asdict
from itertools import cycle
from pathlib import Path

from corpora import corpus_texts, data_file
from linking_tasks import CORPORA, documents
from product import usefor

from usefor import LinkingModel, Normalizer, read_thesaurus
from usefor_learning.linking import train_linker

SIZES = (1_000, 10_000, 100_000)
LETTERS = str.maketrans("0123456789", "abcdefghij")


def milliseconds_each(normalizer: Normalizer, texts: list[str]) -> float:
    """In processor time, and each text once: a term that was met before costs much less."""
    normalizer.normalize(texts[0])
    started = time.process_time()
    for text in texts[1:]:
        normalizer.normalize(text)
    return 1000 * (time.process_time() - started) / len(texts[1:])


def normalizing() -> None:
    print("| Development split | Characters a document | ms, untrained | ms, trained |\n|---|---|---|---|")
    for corpus, file, language in CORPORA:
        path, texts = data_file(f"thesauri/{file}"), corpus_texts(f"{corpus}/dev.jsonl.gz")
        model = LinkingModel.from_bytes(train_linker(read_thesaurus(path), language, documents(corpus, "train"))[0])
        before, after = (
            milliseconds_each(Normalizer(read_thesaurus(path), language, model=x), texts) for x in (None, model)
        )
        print(f"| {corpus} | {sum(map(len, texts)) // len(texts):,} | {before:.1f} | {after:.1f} |", flush=True)


def write_corpus(path: Path, size: int) -> None:
    marked = [document for document in documents("link-ncbi", "train") if document.mentions]
    with path.open("w") as file:
        for number, document in zip(range(size), cycle(marked)):
            text = f"{document.text} variant{str(number).translate(LETTERS)}"
            new = {"start": len(document.text) + 1, "end": len(text), "uris": document.mentions[0].uris}
            print(json.dumps({"text": text, "mentions": [*map(asdict, document.mentions), new]}), file=file)


def training(sizes: list[int]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        usefor(folder, "import", data_file("thesauri/medic.ttl.gz"), "--name", "medic")
        print("| Documents | Processor seconds | Peak memory, MB |\n|---|---|---|")
        for size in sizes:
            write_corpus(corpus := Path(folder, "corpus.jsonl"), size)
            seconds, memory = usefor(folder, "train", "-t", "medic", "--lang", "en", corpus)
            print(f"| {size:,} | {seconds:.0f} | {memory} |", flush=True)


if __name__ == "__main__":
    # In this order, since a child's peak memory is never less than its parent's.
    training(list(map(int, sys.argv[1:] or SIZES)))
    print()
    normalizing()
