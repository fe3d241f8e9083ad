"""The steps from a text in a known language to its mentions."""

from collections.abc import Mapping
from dataclasses import dataclass

from usefor._matching.context import disambiguate
from usefor._matching.defined_terms import with_abbreviations
from usefor._matching.hits import Hit, by_start
from usefor._matching.results import Mention
from usefor._matching.scanner import Scanner
from usefor._matching.selection import longest_first, overlapping
from usefor._text.analyzer import Analyzer
from usefor._text.words import split_words


@dataclass(frozen=True)
class Pipeline:
    analyzer: Analyzer
    scanners: Mapping[str, Scanner]
    """By the name of their thesaurus."""
    overlaps: bool

    def mentions(self, text: str) -> tuple[tuple[Mention, ...], tuple[Mention, ...]]:
        """Those of concepts in use, and those of deprecated concepts that have no successor."""
        words = split_words(self.analyzer.prepare(text))
        scans = {name: scanner.scan(text, words) for name, scanner in self.scanners.items()}
        hits: list[Hit] = []
        for scan in scans.values():
            hits = by_start(hits + scan.hits) if hits else scan.hits
        hits = with_abbreviations(text, words, hits)
        retired: tuple[Mention, ...] = ()
        if len(in_use := [hit for hit in hits if not hit.reading.is_deprecated]) < len(hits):
            # A retired label is flagged where it would have won, but it hides no label that is in use.
            retired = _mentions(text, [hit for hit in longest_first(hits) if hit.reading.is_deprecated])
        hits = overlapping(in_use) if self.overlaps else longest_first(in_use)
        disambiguate(text, hits, scans)
        return _mentions(text, hits), retired


def _mentions(text: str, hits: list[Hit]) -> tuple[Mention, ...]:
    return tuple([Mention(hit.start, hit.end, text[hit.start : hit.end], hit.reading.candidates) for hit in hits])
