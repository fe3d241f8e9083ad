"""SuggestSubjects beside Annif's MLLM in the same run: one core, one document a call, both trained on the same corpus.

Annif runs in an environment of its own: the one that ANNIF_PYTHON names, or else one that this script makes.
The first pass is over documents that neither has seen; the second shows the rate once their words are familiar.
"""

import gzip
import json
import os
import subprocess
import sys
import tempfile
import time
import venv
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import mean

from corpora import data_file
from threadpoolctl import threadpool_limits

from usefor._text.languages import analyzer_for
from usefor_proto.v1.catalog_pb2 import ImportThesaurusRequest
from usefor_proto.v1.subjects_pb2 import SuggestSubjectsRequest
from usefor_proto.v1.training_pb2 import TrainRequest
from usefor_server.access import COMMAND_LINE
from usefor_server.application import Application
from usefor_server.settings import Settings

ANNIF = "annif==1.4.3"
ROUNDS = 3
WORK = {
    "cf": ("mesh.ttl.gz", "en"),
    "yso-fi": ("yso-fi.ttl.gz", "fi"),
    "fao-en": ("agrovoc-en.rdf.gz", "en"),
    "fao-es": ("agrovoc-es.ttl.gz", "es"),
}

Suggest = Callable[[list[str]], tuple[float, list[list[str]]]]
"""From texts to the seconds of processor time that they took, and the top five URIs of each."""


def annif_python(scratch: Path) -> str:
    if not (python := os.environ.get("ANNIF_PYTHON")):
        venv.create(scratch / "annif", with_pip=True)
        python = str(scratch / "annif/bin/python")
        subprocess.run([python, "-m", "pip", "install", "--quiet", ANNIF], check=True)
    return python


@contextmanager
def annif(python: str, folder: Path, thesaurus: Path, language: str, corpus: Path) -> Iterator[Suggest]:
    def suggest(texts: list[str]) -> tuple[float, list[list[str]]]:
        print(json.dumps(texts), file=peer.stdin, flush=True)
        if not (line := peer.stdout.readline()):
            sys.exit(f"Annif failed:\n{(folder / 'annif.log').read_text()}")
        return tuple(json.loads(line).values())

    command = [python, Path(__file__).with_name("annif_peer.py"), folder, thesaurus, language, corpus]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    with (
        (folder / "annif.log").open("w") as log,
        subprocess.Popen(command, stderr=log, env=one_thread, **pipes) as peer,
    ):
        yield suggest


def usefor(folder: Path, thesaurus: Path, language: str, corpus: Path, trains: bool) -> Suggest:
    def suggest(texts: list[str]) -> tuple[float, list[list[str]]]:
        started = time.process_time()
        requests = (SuggestSubjectsRequest(thesaurus="t", language=language, text=text, limit=5) for text in texts)
        answers = [app.call("SuggestSubjects", request, COMMAND_LINE) for request in requests]
        return time.process_time() - started, [[subject.uri for subject in answer.subjects] for answer in answers]

    analyzer_for.cache_clear()  # Or one system would look words up in the dictionary for the other.
    app = Application(Settings(data_dir=str(folder)))
    app.call("ImportThesaurus", [ImportThesaurusRequest(thesaurus="t", content=thesaurus.read_bytes())], COMMAND_LINE)
    if trains:
        app.call("Train", [TrainRequest(thesaurus="t", language=language, content=corpus.read_bytes())], COMMAND_LINE)
    else:
        # Training takes the other systems through these documents.
        suggest([document["text"] for document in documents_of(corpus)])
    return suggest


def documents_of(corpus: Path) -> list[dict]:
    with gzip.open(corpus, "rt", encoding="utf-8") as lines:
        return list(map(json.loads, lines))


def f1_at_5(ranked: list[list[str]], documents: list[dict]) -> float:
    golds = ({subject["uri"] for subject in document["subjects"]} for document in documents)
    return 100 * mean(2 * len(g.intersection(r)) / (len(g) + len(r)) for r, g in zip(ranked, golds, strict=True))


def compare(name: str, python: str, folder: Path) -> None:
    thesaurus, language = data_file(f"thesauri/{WORK[name][0]}"), WORK[name][1]
    train, dev = (data_file(f"eval/subjects-{name}/{split}.jsonl.gz") for split in ("train", "dev"))
    documents = documents_of(dev)
    texts = [document["text"] for document in documents]
    with annif(python, folder, thesaurus, language, train) as mllm:
        systems = {
            "Annif MLLM": mllm,
            "usefor, untrained": usefor(folder / "untrained", thesaurus, language, train, trains=False),
            "usefor, trained": usefor(folder / "trained", thesaurus, language, train, trains=True),
        }
        for suggest in systems.values():
            suggest(["loading is not timed"])
        rounds = [{system: suggest(texts) for system, suggest in systems.items()} for _ in range(ROUNDS)]
    first = {system: len(texts) / rounds[0][system][0] for system in systems}
    warm = {system: len(texts) / min(results[system][0] for results in rounds[1:]) for system in systems}
    for system in systems:
        rates = " | ".join(f"{rate[system]:,.1f} | {rate[system] / rate['Annif MLLM']:.1f}" for rate in (first, warm))
        print(f"| {name} | {system} | {f1_at_5(rounds[0][system][1], documents):.1f} | {rates} |", flush=True)


def main(names: list[str]) -> None:
    # As in the command and the server. Idle threads of BLAS spin, which would count as processor time.
    with tempfile.TemporaryDirectory() as scratch, threadpool_limits(1):
        python = annif_python(Path(scratch))
        print("| Corpus | System | F1@5 | New documents a second | Times MLLM | Second pass | Times MLLM |")
        print("|---|---|---|---|---|---|---|")
        for name in names or WORK:
            Path(scratch, name).mkdir()
            compare(name, python, Path(scratch, name))


if __name__ == "__main__":
    main(sys.argv[1:])
