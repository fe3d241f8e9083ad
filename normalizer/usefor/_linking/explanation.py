"""Turns a ranked concept into a candidate that says why it matched."""

from collections.abc import Iterator

import msgspec

from usefor._linking.evidence import Evidence, Investigator
from usefor._linking.likeness import Tie
from usefor._linking.stems import Stems
from usefor._matching.results import Candidate, MatchKind, in_order
from usefor._matching.unspecified import without_tail, without_typed_tail

_KINDS = {Tie.TYPO: MatchKind.TYPO, Tie.DERIVED: MatchKind.WORD_FORM, Tie.SUBSTITUTE: MatchKind.SYNONYM}


def candidate(evidence: Evidence, place: int, score: float, investigator: Investigator) -> Candidate:
    rivals, finder = evidence.rivals, investigator.finder
    number, concept, label = rivals.numbers[place], rivals.concepts[place], rivals.labels[place]
    kinds = {MatchKind.ABBREVIATION} if evidence.term.written else set()
    if exact := rivals.exact.get(number):
        kinds.update(exact.match_kinds)
        return msgspec.structs.replace(exact, score=round(score, 4), match_kinds=in_order(kinds))
    if _is_learned(evidence, place):
        kinds.add(MatchKind.LEARNED)
    elif not evidence.columns["short form is a label"][place]:
        kinds.update(_differences(evidence, place, investigator.stems))
    if number in rivals.replaced:
        kinds.add(MatchKind.REPLACED)
    descriptor = concept.pref_label(finder.descriptor_language)
    return Candidate(
        uri=concept.uri,
        pref_label=descriptor.text,
        matched_label=label.text,
        score=round(score, 4),
        match_kinds=in_order(kinds),
        label_kind=label.kind,
        pref_label_language=descriptor.language,
        thesaurus=finder.name,
        source_uri=rivals.replaced.get(number, ""),
    )


def _is_learned(evidence: Evidence, place: int) -> bool:
    if "like a wording" not in evidence.columns:
        return False
    similarity = evidence.aligned.similarity[place]
    return bool(not similarity or evidence.columns["like a wording"][place] > similarity + 0.01)


def _differences(evidence: Evidence, place: int, stems: Stems) -> Iterator[MatchKind]:
    found, ties = evidence.aligned.found[place].tolist(), evidence.aligned.ties[place].tolist()
    kinds = {_KINDS[tie] for likeness, tie in zip(found, ties, strict=True) if likeness and tie != Tie.SAME}
    if not all(found) or evidence.aligned.lacking[place]:
        kinds.add(MatchKind.PARTIAL)
    yield from kinds
    if not kinds:
        term, label = without_typed_tail(evidence.term.text), without_tail(evidence.rivals.labels[place].text)
        if (own := stems.of(term)) != (others := stems.of(label)) and sorted(own) == sorted(others):
            yield MatchKind.WORD_ORDER
            if sorted(stems.words(term)) == sorted(stems.words(label)):
                return
        yield MatchKind.WORD_FORM
