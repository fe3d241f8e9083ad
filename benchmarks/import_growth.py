"""How import time and memory grow from the UNESCO Thesaurus to ten times its size, in each kind of format.

    python benchmarks/import_growth.py [PATH_TO_UNESCO] [--formats csv,tagged]

Each import runs three times, in a process of its own. Time is the least CPU time of the three, since single runs
differ by a third on a busy machine; memory is the peak, less that of the idle process.
Linear growth gives ratios near 10.
"""

import argparse
import io
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from xml.sax.saxutils import escape

from usefor import read_thesaurus
from usefor._export import safe_csv, write_thesaurus
from usefor._model.thesaurus import Thesaurus
from usefor._model.values import Concept

UNESCO = Path(__file__).resolve().parents[2] / "shared/data/thesauri/unesco.ttl"
TIMES = 10
RUNS = 3


def multiplied(thesaurus: Thesaurus, times: int) -> Thesaurus:
    """Copies with URIs and labels of their own, so that nothing merges."""
    triples = write_thesaurus(thesaurus, "ntriples")
    own = re.escape(min(thesaurus.concepts).rpartition("/")[0].encode())
    copies = (
        re.sub(rb'"@(?=[a-z-]+ \.\n)', b' %d"@' % copy, re.sub(own, rb"\g<0>/%d" % copy, triples))
        for copy in range(times)
    )
    return read_thesaurus(io.BytesIO(b"".join(copies)))


def entry_terms(concept: Concept) -> list[str]:
    return [label.text for label in concept.labels if label.kind != "preferred"]


def relation_rows(thesaurus: Thesaurus) -> bytes:
    names = {uri: concept.pref_label("en").text for uri, concept in thesaurus.concepts.items()}
    rows = [("term", "relation", "target")]
    for uri, concept in thesaurus.concepts.items():
        rows += [(text, "USE", names[uri]) for text in entry_terms(concept)]
        rows += [(names[uri], "BT", names[other]) for other in concept.broader]
        rows += [(names[uri], "RT", names[other]) for other in concept.related]
    return safe_csv(rows)


def marc_xml(thesaurus: Thesaurus) -> bytes:
    def field(tag: int, **subfields: str) -> str:
        parts = "".join(f'<subfield code="{code[-1]}">{escape(text)}</subfield>' for code, text in subfields.items())
        return f'<datafield tag="{tag}">{parts}</datafield>'

    records = (
        f'<record><controlfield tag="001">{uri}</controlfield>{field(150, a=concept.pref_label("en").text)}'
        + "".join(field(450, a=text) for text in entry_terms(concept))
        + "".join(field(550, w="g", _0=other) for other in concept.broader)
        + "".join(field(550, _0=other) for other in concept.related)
        + "</record>\n"
        for uri, concept in thesaurus.concepts.items()
    )
    return f"<collection>{''.join(records)}</collection>".encode()


def obo(thesaurus: Thesaurus) -> bytes:
    lines = ["format-version: 1.2"]
    for uri, concept in thesaurus.concepts.items():
        lines += ["[Term]", f"id: {uri}", f"name: {concept.pref_label('en').text}"]
        lines += ['synonym: "{}" EXACT []'.format(text.replace('"', "'")) for text in entry_terms(concept)]
        lines += [f"is_a: {other}" for other in concept.broader]
    return "\n".join(lines).encode()


WRITERS: dict[str, Callable[[Thesaurus], bytes]] = {
    **{name: partial(write_thesaurus, format=name) for name in ("turtle", "rdfxml", "csv", "xlsx", "tagged", "zthes")},
    "relation-rows": relation_rows,
    "marcxml": marc_xml,
    "obo": obo,
}


def peak_megabytes() -> float:
    """From Linux's own count: `getrusage` would report the parent's peak as well."""
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024


def measure(file: str) -> None:
    idle, start = peak_megabytes(), time.process_time()
    thesaurus = read_thesaurus(file)
    print(len(thesaurus.concepts), time.process_time() - start, peak_megabytes() - idle)


def measured(content: bytes) -> list[float]:
    with tempfile.NamedTemporaryFile() as file:
        file.write(content)
        file.flush()
        outputs = [subprocess.check_output([sys.executable, __file__, "--measure", file.name]) for _ in range(RUNS)]
    return [min(map(float, figures)) for figures in zip(*map(bytes.split, outputs), strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("thesaurus", nargs="?", default=UNESCO)
    parser.add_argument("--formats", default=",".join(WRITERS))
    parser.add_argument("--measure", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        measure(options.measure)
        return
    sizes = [multiplied(read_thesaurus(options.thesaurus), times) for times in (1, TIMES)]
    print("| Format | Concepts | Seconds | Ratio | Megabytes | Ratio |\n|---|---|---|---|---|---|")
    for name in options.formats.split(","):
        counts, seconds, memory = zip(*(measured(WRITERS[name](size)) for size in sizes), strict=True)
        print(
            f"| {name} | {counts[0]:,.0f} → {counts[1]:,.0f} | {seconds[0]:.1f} → {seconds[1]:.1f} "
            f"| {seconds[1] / seconds[0]:.1f} | {memory[0]:.0f} → {memory[1]:.0f} | {memory[1] / memory[0]:.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
