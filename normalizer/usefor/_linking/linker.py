"""Ranks the concepts of one thesaurus for a term, or for each marked term of a text."""

from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean

import msgspec

from usefor._arrays import Floats, greatest
from usefor._checkpoint import checkpoint
from usefor._linking import coordination
from usefor._linking.evidence import SHORTLIST, Evidence, Investigator, Term
from usefor._linking.explanation import candidate
from usefor._linking.features import Columns, Rivals
from usefor._linking.ranker import Ranker, probabilities
from usefor._linking.short_forms import ShortForms
from usefor._linking.spans import MAX_TERM_CHARACTERS, Span
from usefor._linking.surroundings import Surroundings
from usefor._matching.results import Candidate, MatchKind, Mention, in_order
from usefor._memo import Memo
from usefor._model.values import Concept
from usefor._text.words import wording_of

_CANDIDATES_PER_MENTION = 5
_LEAST_FOR_A_PART = 0.3
_SHARING_BONUS = 1.5
"""In "breast and ovarian cancer", breast cancer is meant even if the breast is a concept too."""

Ranking = tuple[Candidate, ...]


class Linker:
    def __init__(self, investigator: Investigator, ranker: Ranker) -> None:
        self.investigator = investigator
        self._ranker = ranker
        self._evidence = Memo(investigator.evidence, capacity=1_000)

    def rank(self, term: Term, limit: int, surroundings: Surroundings) -> Ranking:
        """The best `limit` concepts, and beyond that any others that have the term as a label."""
        evidence = self._evidence[term] if limit <= SHORTLIST else self.investigator.evidence(term, limit)
        if not evidence:
            return ()
        whole = self._ranking(evidence, self._probabilities(evidence, surroundings), limit)
        if evidence.rivals.exact or not (parts := self._parts(evidence, whole[0])):
            return whole
        uris = {part.uri for part in parts}
        ceiling = parts[-1].score
        others = [msgspec.structs.replace(c, score=min(c.score, ceiling)) for c in whole if c.uri not in uris]
        return (*parts, *others)[: max(limit, len(parts))]

    def surroundings(self, terms: Iterable[Term], mentions: Iterable[Mention]) -> Surroundings:
        """From a first guess at the marked terms, and from the mentions that matching found besides."""
        return Surroundings([*self._first_guesses(terms), *self._matched(mentions)])

    def columns(self, term: Term, surroundings: Surroundings) -> tuple[Evidence, Columns] | None:
        """All that a ranking rests on, for training."""
        if not (evidence := self._evidence[term]):
            return None
        return evidence, evidence.columns | surroundings.columns(evidence.wording, evidence.rivals.concepts)

    def _probabilities(self, evidence: Evidence, surroundings: Surroundings | None = None) -> Floats:
        around = surroundings.columns(evidence.wording, evidence.rivals.concepts) if surroundings else {}
        return probabilities(self._ranker.log_odds(evidence.columns | around, evidence.cues))

    def _ranking(self, evidence: Evidence, scores: Floats, limit: int) -> Ranking:
        rivals = evidence.rivals
        _share_among_equals(rivals, scores)
        order = greatest(scores, len(scores)).tolist()
        places = [*order[:limit], *(place for place in order[limit:] if rivals.numbers[place] in rivals.exact)]
        return tuple(candidate(evidence, place, float(scores[place]), self.investigator) for place in places)

    def _parts(self, evidence: Evidence, whole: Candidate) -> list[Candidate]:
        """A concept for each part of a coordination, if they fit better than any one fits the whole."""
        best: list[Candidate] = []
        best_merit = whole.score
        for texts in coordination.readings(evidence.term.text, self.investigator.stems.language):
            found = [self._evidence[Term(text)] for text in texts]
            parts = [self._ranking(part, self._probabilities(part), 1)[0] for part in found if part]
            if len(parts) == len(texts) and min(part.score for part in parts) >= _LEAST_FOR_A_PART:
                shares = sum(map(len, texts)) > len(evidence.term.text)
                merit = fmean(part.score for part in parts) * (_SHARING_BONUS if shares else 1)
                if merit > best_merit:
                    best, best_merit = parts, merit
        distinct = {part.uri: part for part in sorted(best, key=lambda part: part.score)}
        was_seen = "seen sense" in evidence.columns and evidence.columns["seen sense"].any()
        if len(distinct) < 2 or (was_seen and whole.uri not in distinct):
            return []
        return [_as_part(part, len(distinct)) for part in sorted(distinct.values(), key=lambda part: -part.score)]

    def _first_guesses(self, terms: Iterable[Term]) -> Iterator[tuple[str, Concept, float]]:
        for term in dict.fromkeys(terms):
            checkpoint()
            if evidence := self._evidence[term]:
                scores = self._probabilities(evidence)
                yield evidence.wording, evidence.rivals.concepts[scores.argmax()], float(scores.max())

    def _matched(self, mentions: Iterable[Mention]) -> Iterator[tuple[str, Concept, float]]:
        finder = self.investigator.finder
        for text, candidates in {mention.text: mention.candidates for mention in mentions}.items():
            if candidates[0].thesaurus == finder.name and MatchKind.ABBREVIATION not in candidates[0].match_kinds:
                concept = finder.thesaurus.concepts[candidates[0].uri]
                yield wording_of(text), concept, candidates[0].score / len(candidates)


def linked(text: str, spans: Sequence[Span], matched: Sequence[Mention], linkers: list[Linker]) -> tuple[Mention, ...]:
    """A mention for each span. `matched` is what matching found in the text."""
    terms, others = terms_at(text, spans, matched)
    around = [(linker, linker.surroundings(terms, others)) for linker in linkers]
    rankings = {term: ranked(term, around, _CANDIDATES_PER_MENTION) for term in dict.fromkeys(terms)}
    return tuple(Mention(*span, text[slice(*span)], rankings[term]) for span, term in zip(spans, terms, strict=True))


def ranked(term: Term, linkers: list[tuple[Linker, Surroundings]], limit: int) -> Ranking:
    """Over several thesauri. A score compares a concept only with the others of its own."""
    checkpoint()
    rankings = [linker.rank(term, limit, surroundings) for linker, surroundings in linkers]
    merged = sorted((found for ranking in rankings for found in ranking), key=lambda found: -found.score)
    return tuple(merged[: max([limit, *map(len, rankings)])])


def terms_at(text: str, spans: Sequence[Span], mentions: Sequence[Mention]) -> tuple[list[Term], list[Mention]]:
    """The term at each span; and those of the mentions that matching found which touch no span."""
    spans = [(start, min(end, start + MAX_TERM_CHARACTERS)) for start, end in spans]
    short_forms = ShortForms(text, spans)
    matched = {(mention.start, mention.end): mention.candidates for mention in mentions}
    marked = bytearray(len(text))
    terms = []
    for start, end in spans:
        checkpoint()
        marked[start:end] = b"\1" * (end - start)
        term = term_of(text[start:end], short_forms, start)
        terms.append(term if term.written else Term(term.text, matched=matched.get((start, end), ())))
    return terms, [mention for mention in mentions if marked.find(1, mention.start, mention.end) < 0]


def term_of(text: str, short_forms: ShortForms, offset: int = 0) -> Term:
    written = " ".join(text.split())
    spelled = short_forms.spelled_out(written, offset)
    return Term(spelled, written if spelled != written else "")


def _share_among_equals(rivals: Rivals, scores: Floats) -> None:
    """Among the descriptors of a compound, or the successors of a concept that was split, none is ahead."""
    groups: dict[str, list[int]] = {}
    for place, number in enumerate(rivals.numbers):
        exact = rivals.exact.get(number)
        if exact and MatchKind.COMPOUND in exact.match_kinds:
            groups.setdefault("compound", []).append(place)
        elif source := exact.source_uri if exact else rivals.replaced.get(number):
            groups.setdefault(source, []).append(place)
    for places in groups.values():
        scores[places] = scores[places].mean()


def _as_part(part: Candidate, count: int) -> Candidate:
    """The parts share the score, since none of them alone is the answer."""
    kinds = in_order({*part.match_kinds, MatchKind.COORDINATION})
    return msgspec.structs.replace(part, score=round(part.score / count, 4), match_kinds=kinds)
