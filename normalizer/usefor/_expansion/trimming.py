"""Keeps an expansion free of repeats, and small enough for an engine."""

from collections.abc import Iterable
from dataclasses import replace

from usefor._checkpoint import checkpoint
from usefor._expansion import weights
from usefor._expansion.clauses import weighted_clauses
from usefor._expansion.values import Term, TermGroup, TermRelation
from usefor._expansion.wording import spelling_of

MAX_CLAUSES = 1_000
"""Lucene refuses a query of more than 1,024."""


def trimmed(groups: Iterable[TermGroup], limit: int, language: str) -> tuple[tuple[TermGroup, ...], bool]:
    """With the `limit` heaviest added terms, and whether there were more. No part of the query itself is lost."""
    distinct: dict[tuple[str, str], TermGroup] = {}
    for group in groups:
        checkpoint()
        if (key := (spelling_of(group.text), group.terms[0].uri)) not in distinct:
            distinct[key] = TermGroup(group.text, _best_first(group.terms))
    whole = list(distinct.values())
    # The first term of a group is what was asked for, except in the group of the feedback.
    kept = [[group.terms[0]] if group.text else [] for group in whole]
    heads = [TermGroup(group.text, tuple(terms)) for group, terms in zip(whole, kept, strict=True)]
    room = min(limit, MAX_CLAUSES - sum(map(len, weighted_clauses(heads, language))))
    added = sorted(
        (-term.weight, rank, place)
        for place, group in enumerate(whole)
        for rank, term in enumerate(group.terms)
        if rank >= len(kept[place])
    )
    for _, rank, place in added[: max(room, 0)]:
        kept[place].append(whole[place].terms[rank])
    remaining = (TermGroup(group.text, _rounded(terms)) for group, terms in zip(whole, kept, strict=True) if terms)
    return tuple(remaining), len(added) > room


def _rounded(terms: Iterable[Term]) -> tuple[Term, ...]:
    return tuple(replace(term, weight=weights.rounded(term.weight)) for term in terms)


def _best_first(terms: Iterable[Term]) -> tuple[Term, ...]:
    best: dict[tuple[str, bool], Term] = {}
    for term in sorted(terms, key=lambda term: -term.weight):
        # A component is a condition only together with the others, so it is no repeat of another term.
        best.setdefault((spelling_of(term.text), term.relation is TermRelation.COMPONENT), term)
    return tuple(best.values())
