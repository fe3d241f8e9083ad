"""Compares suggested subjects and found mentions with those of a corpus."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from usefor_learning.corpus import Document, GoldMention
from usefor_learning.metrics import Ratio, Scores, ndcg, set_ratios

_MAX_DISTINCT_MISTAKES = 200_000
_MAX_QUOTED = 100
_RANKS = 5


@dataclass(frozen=True, slots=True)
class Mistake:
    """What was missed has only `expected`, what was wrongly given only `found`, and a confusion both."""

    expected: str = ""
    found: str = ""
    text: str = ""


@dataclass
class Evaluation:
    scores: Scores = field(default_factory=Scores)
    counts: Counter[Mistake] = field(default_factory=Counter)
    first_documents: dict[Mistake, str] = field(default_factory=dict)

    def judge_subjects(self, document: Document, ranked: Sequence[str], limit: int) -> None:
        """Each measure is a mean over documents, as Annif's are."""
        gold, found = document.subjects, ranked[:limit]
        ratios = {
            f"{name}@{limit}": (part / (whole or 1), 1) for name, (part, whole) in set_ratios(found, gold).items()
        }
        self.scores.add(
            {
                **ratios,
                f"nDCG@{limit}": (ndcg(found, gold, limit), 1),
                "top accuracy": (any(uri in gold for uri in found[:1]), 1),
            }
        )
        self._note(document, [Mistake(expected=uri) for uri in gold if uri not in found])
        self._note(document, [Mistake(found=uri) for uri in found if uri not in gold])

    def judge_mentions(self, document: Document, linked: Sequence[Sequence[str]], found: Sequence[GoldMention]) -> None:
        """`linked` ranks concepts for each of the document's own spans. `found` is from the bare text, a URI each."""
        gold = document.mentions
        pairs = list(zip(gold, linked, strict=True))
        ratios: dict[str, Ratio] = {
            name: (sum(any(uri in mention.uris for uri in uris[:ranks]) for mention, uris in pairs), len(gold))
            for name, ranks in (("accuracy", 1), (f"accuracy@{_RANKS}", _RANKS))
        }
        by_span = {(m.start, m.end, uri): m for m in gold for uri in m.uris}
        spans = set_ratios({by_span.get((m.start, m.end, m.uris[0]), m) for m in found}, set(gold))
        concepts = set_ratios({m.uris[0] for m in found}, {uri for m in gold for uri in m.uris})
        ratios |= {f"mention {name}": ratio for name, ratio in spans.items()}
        ratios |= {f"document {name}": ratio for name, ratio in concepts.items()}
        self.scores.add(ratios)
        self._note(document, _mistakes(document, linked, found))

    def commonest(self, count: int) -> list[tuple[Mistake, int, str]]:
        """That many of each kind, with how often they happened and in which document first."""
        listed: Counter[tuple[bool, bool]] = Counter()
        chosen = []
        for mistake, times in self.counts.most_common():
            kind = (bool(mistake.expected), bool(mistake.found))
            listed[kind] += 1
            if listed[kind] <= count:
                chosen.append((mistake, times, self.first_documents[mistake]))
        return chosen

    def _note(self, document: Document, mistakes: Sequence[Mistake]) -> None:
        for mistake in mistakes:
            if mistake in self.counts or len(self.counts) < _MAX_DISTINCT_MISTAKES:
                self.counts[mistake] += 1
                self.first_documents.setdefault(mistake, document.document_id)


def _mistakes(document: Document, linked: Sequence[Sequence[str]], found: Sequence[GoldMention]) -> list[Mistake]:
    def quoted(mention: GoldMention) -> str:
        return " ".join(document.text[mention.start : mention.end][:_MAX_QUOTED].split())

    is_marked, is_found = _covered(document.text, document.mentions), _covered(document.text, found)
    mistakes = [Mistake(found=m.uris[0], text=quoted(m)) for m in found if is_marked.find(1, m.start, m.end) < 0]
    for mention, uris in zip(document.mentions, linked, strict=True):
        if uris and uris[0] not in mention.uris:
            mistakes.append(Mistake(mention.uris[0], uris[0], quoted(mention)))
        elif not uris or is_found.find(1, mention.start, mention.end) < 0:
            mistakes.append(Mistake(expected=mention.uris[0], text=quoted(mention)))
    return mistakes


def _covered(text: str, mentions: Sequence[GoldMention]) -> bytearray:
    covered = bytearray(len(text))
    for mention in mentions:
        covered[mention.start : mention.end] = b"\1" * (mention.end - mention.start)
    return covered
