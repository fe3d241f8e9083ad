"""The evidence for and against each concept that a term may mean, as named columns of numbers."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from rapidfuzz import fuzz

from usefor._arrays import Floats
from usefor._linking.alignment import WEAK_LIKENESS, Alignment
from usefor._linking.likeness import TermWord, Tie
from usefor._linking.stems import NEGATIONS, Stems
from usefor._matching.results import Candidate
from usefor._model.values import Concept, Label, LabelKind

Columns = dict[str, Floats]

_HEAD_FIRST_LANGUAGES = frozenset("es ca gl pt fr it ro".split())
_SAME = 0.99


@dataclass(frozen=True)
class Rivals:
    """The concepts that one term may mean, each with its label that is most like the term."""

    numbers: list[int]
    concepts: list[Concept]
    labels: list[Label]
    exact: Mapping[int, Candidate]
    """By number: those that have the term itself as a label, give or take case, accents and inflection."""
    replaced: Mapping[int, str]
    """By number: for one that stands in for a deprecated concept, that concept."""


def likeness_columns(term: str, words: list[TermWord], rivals: Rivals, aligned: Alignment, stems: Stems) -> Columns:
    """How like the term each concept's labels are. All that match exactly are equal in this, as homographs are."""
    is_missing = aligned.found < WEAK_LIKENESS
    is_number = np.array([word.stem.isdigit() for word in words])
    term, labels = stems.spelled_alike[term], [stems.spelled_alike[label.text] for label in rivals.labels]
    similarity, written = aligned.similarity, set(term.split(" "))
    fullest_if_exact = {
        "similarity": similarity,
        "high similarity": similarity**4,
        "similarity by count": aligned.similarity_by_count,
        "same stems": similarity > _SAME,
        "term covered": aligned.term_coverage,
        "label covered": aligned.label_coverage,
        "head found": aligned.found[:, 0 if stems.language in _HEAD_FIRST_LANGUAGES else -1],
        "same words": np.array([len(written.intersection(label.split())) for label in labels]) / len(written),
        "same letters": np.array([fuzz.ratio(term, label) for label in labels]) / 100,
        "same letters in any order": np.array([fuzz.token_sort_ratio(term, label) for label in labels]) / 100,
    }
    none_if_exact = {
        "typos": aligned.share_by(Tie.TYPO),
        "derived words": aligned.share_by(Tie.DERIVED),
        "substitutes": aligned.share_by(Tie.SUBSTITUTE),
        "behind the most similar": similarity.max() - similarity,
        "rest in other labels": aligned.share(aligned.found_anywhere) - aligned.term_coverage,
        "words only in term": np.log1p(is_missing.sum(axis=1)),
        "words only in label": np.log1p(aligned.lacking),
        "concept only in term": is_missing[:, [word.is_label for word in words]].any(axis=1),
        "concept only in label": aligned.lacking_concept,
        "term and another concept": aligned.lacking_concept * ~is_missing.any(axis=1),
        "negated in only one": np.array(list(map(_is_negated, labels))) != _is_negated(term),
        "number only in term": is_missing[:, is_number].any(axis=1),
        "number only in label": aligned.lacking_numbers > 0,
        "other number": is_missing[:, is_number].any(axis=1) & (aligned.lacking_numbers > 0),
    }
    is_exact = np.array([number in rivals.exact for number in rivals.numbers])
    trust = np.array([rivals.exact[number].score if number in rivals.exact else 0 for number in rivals.numbers])
    return {
        **{name: np.where(is_exact, 1.0, column) for name, column in fullest_if_exact.items()},
        **{name: np.where(is_exact, 0.0, column) for name, column in none_if_exact.items()},
        "exact": is_exact * 1.0,
        "doubt of exact": (1 - trust) * is_exact,
        "behind the most exact": (trust.max() - trust) * is_exact,
        "beside an exact match": ~is_exact * trust.max(),
        "words in common": np.log1p((~is_missing).sum(axis=1)) * ~is_exact,
    }


def standing_columns(rivals: Rivals, aligned: Alignment) -> Columns:
    """What speaks for a concept whatever the term: it is well known, and it is the broader one of its rivals."""
    places = {concept.uri: place for place, concept in enumerate(rivals.concepts)}
    strengths = (aligned.similarity**2).tolist()
    from_below, from_above = np.zeros(len(places)), np.zeros(len(places))
    for place, concept in enumerate(rivals.concepts):
        for parent in [places[uri] for uri in concept.broader if uri in places]:
            from_below[parent] += strengths[place]
            from_above[place] = max(from_above[place], strengths[parent])
    is_inexact = np.array([number not in rivals.exact for number in rivals.numbers])
    return {
        "any concept": np.ones(len(places)),
        "descriptor": np.array([label.kind is LabelKind.PREFERRED for label in rivals.labels]) * 1.0,
        "many labels": np.log1p(aligned.label_counts) * is_inexact,
        "many narrower": np.log1p([len(concept.narrower) for concept in rivals.concepts]) * is_inexact,
        "broader than rivals": np.log1p(from_below),
        "narrower than a rival": from_above,
    }


def balance_columns(columns: Columns) -> Columns:
    """Sets the thesaurus against experience, so that a common concept does not take a rare one's own label."""
    of_label, is_seen = columns["similarity"], columns["seen sense"]
    best = np.maximum(of_label, columns["like a wording"])
    is_outdone = (of_label.max() > _SAME) & (of_label <= _SAME)
    return {
        "like a label or a wording": best**4,
        "behind the best label or wording": best.max() - best,
        "often used but behind": columns["often used"] * (best.max() - best),
        "like a label and a new wording": of_label**4 * (1 - is_seen.max()),
        "used but beside a full match": columns["ever used"] * is_outdone * (1 - is_seen),
    }


def _is_negated(text: str) -> bool:
    return " non" in f" {text}" or not NEGATIONS.isdisjoint(text.split())
