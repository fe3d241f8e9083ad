"""Answers cut down for a language model, which pays for every word. Each says what it leaves out."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from usefor._model.language_tags import primary
from usefor_proto.v1 import browse_pb2, concepts_pb2, expand_pb2, lookup_pb2, normalize_pb2, subjects_pb2
from usefor_server.json_mapping import short_name

Json = dict[str, Any]

_MAX_ITEMS = 50
_MAX_CHARACTERS = 2_000
_MAX_WORDINGS = 5


def thesauri(answer: browse_pb2.ListThesauriResponse) -> Json:
    return {"thesauri": [_picked(t, "name title languages concept_count") for t in answer.thesauri]}


def normalization(answer: normalize_pb2.NormalizeResponse) -> Json:
    """By concept, not by mention: a model does better with the words than with their offsets."""
    wordings: dict[str, dict[str, None]] = defaultdict(dict)
    for mention in answer.mentions:
        for candidate in mention.candidates:
            wordings[candidate.uri][mention.text] = None
    doubtful = list({m.text.lower(): m for m in answer.mentions if _is_ambiguous(m)}.values())
    retired = list({m.text.lower(): m for m in answer.deprecated_mentions}.values())

    def concept(found: normalize_pb2.FoundConcept) -> Json:
        return _picked(found, "uri pref_label count") | {"found_as": list(wordings[found.uri])[:_MAX_WORDINGS]}

    return (
        _picked(answer, "version language")
        | _text("normalized_text", answer.normalized_text)
        | {"concepts": []}
        | _listed("concepts", answer.concepts, concept)
        | _listed("ambiguous", doubtful, _mention)
        | _listed("deprecated", retired, _mention)
    )


def candidates(answer: lookup_pb2.LookupResponse) -> Json:
    found = [_picked(candidate, "uri pref_label matched_label score") for candidate in answer.candidates]
    return _picked(answer, "version language") | {"candidates": found}


def subjects(answer: subjects_pb2.SuggestSubjectsResponse) -> Json:
    found = [_picked(subject, "uri pref_label score") for subject in answer.subjects]
    return _picked(answer, "version language") | {"subjects": found}


def expansion(answer: expand_pb2.ExpandResponse) -> Json:
    def group(group: expand_pb2.TermGroup) -> Json:
        by_relation = defaultdict(list)
        for term in group.terms:
            by_relation[short_name(expand_pb2.TermRelation.DESCRIPTOR, term.relation)].append(term)
        own = [term.uri for relation in ("typed", "component") for term in by_relation.get(relation, ()) if term.uri]
        by_relation.pop("typed", None)
        terms = {relation: [term.text for term in terms] for relation, terms in by_relation.items()}
        return {"text": group.text, "uris": list(dict.fromkeys(own))} | terms

    return _picked(answer, "version language query warnings") | {"groups": list(map(group, answer.groups))}


def description(answer: browse_pb2.GetConceptResponse) -> Json:
    """In the descriptor's language, with the descriptors of the others."""
    concept = answer.concept
    ours = ("", primary(concept.pref_label_language))
    descriptors = [label for label in concept.labels if label.kind == concepts_pb2.LABEL_KIND_PREFERRED]
    entry_terms = [label for label in concept.labels if label.kind == concepts_pb2.LABEL_KIND_ALTERNATIVE]
    notes = [note for note in concept.notes if primary(note.language) in ours] or concept.notes
    described = _picked(answer, "version") | _picked(concept, "uri pref_label notations deprecated")
    if translations := {x.language: x.text for x in descriptors if primary(x.language) not in ours}:
        described["translations"] = translations
    described |= _listed("alt_labels", [x.text for x in entry_terms if primary(x.language) in ours], str)
    described |= _listed("notes", notes, lambda note: {"kind": note.kind, "text": _cut(note.text)})
    for relation in ("replaced_by", "broader", "narrower", "related"):
        described |= _listed(relation, getattr(concept, relation), lambda other: _picked(other, "uri pref_label"))
    return described | _listed("mappings", concept.mappings, lambda x: {x.property.rpartition("#")[2]: x.target})


def _is_ambiguous(mention: normalize_pb2.Mention) -> bool:
    """The parts of a compound are all meant; other candidates compete."""
    best = mention.candidates[:2]
    is_compound = any(normalize_pb2.MATCH_KIND_COMPOUND in candidate.match_kinds for candidate in best[:1])
    return len(best) == 2 and best[1].score >= best[0].score / 2 and not is_compound


def _mention(mention: normalize_pb2.Mention) -> Json:
    meanings = [_picked(candidate, "uri pref_label score") for candidate in mention.candidates[:_MAX_WORDINGS]]
    return {"text": mention.text, "candidates": meanings}


def _picked(message: Any, names: str) -> Json:
    """These fields, unless they are empty."""
    return {name: _plain(value) for name in names.split() if (value := getattr(message, name))}


def _plain(value: Any) -> object:
    if isinstance(value, float):
        return round(value, 3)
    return value if isinstance(value, str | int) else list(value)


def _listed(name: str, items: Sequence[Any], shown: Callable[[Any], object]) -> Json:
    listed: Json = {name: list(map(shown, items[:_MAX_ITEMS]))} if items else {}
    return listed | ({f"{name}_omitted": len(items) - _MAX_ITEMS} if len(items) > _MAX_ITEMS else {})


def _text(name: str, text: str) -> Json:
    return {name: text} if len(text) <= _MAX_CHARACTERS else {f"{name}_omitted": True}


def _cut(text: str) -> str:
    return text if len(text) <= _MAX_CHARACTERS else text[:_MAX_CHARACTERS] + "…"
