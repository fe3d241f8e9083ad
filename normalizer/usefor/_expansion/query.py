"""A typed query as groups: one for each mention of a concept, and one for each other word that matters."""

from collections.abc import Iterator
from dataclasses import replace

from usefor._expansion import weights
from usefor._expansion.neighbourhood import Neighbourhood
from usefor._expansion.values import Term, TermGroup, TermRelation
from usefor._expansion.wording import (
    common_words,
    is_searchable,
    one_line,
    plain_words,
    search_words,
    without_qualifier,
)
from usefor._matching.results import MatchKind, Mention
from usefor._model.language_tags import primary
from usefor._normalization import Normalization
from usefor._text.folding import lowered
from usefor._text.languages import analyzer_for

_OPERATORS = ("AND", "OR", "NOT")


def typed_groups(query: Normalization, neighbourhood: Neighbourhood, is_alone: bool) -> list[TermGroup]:
    """If the query names no concept and `is_alone`, with nothing else to add, its words stay exactly as they are."""
    mentions = [mention for mention in query.mentions if is_searchable(mention.text)]
    groups: list[TermGroup] = []
    if mentions or not is_alone:
        done = 0
        for mention in mentions:
            groups += _other_words(query.text[done : mention.start], query, has_concepts=True)
            groups.append(TermGroup(one_line(mention.text), tuple(_terms_for(mention, neighbourhood))))
            done = max(done, mention.end)
        groups += _other_words(query.text[done:], query, has_concepts=bool(mentions))
    if any(group.terms[0].weight > weights.COMMON_WORD for group in groups):
        return groups
    return [_word(word, weights.TYPED) for word in search_words(query.text)]


def _other_words(text: str, query: Normalization, has_concepts: bool) -> Iterator[TermGroup]:
    language = primary(query.language)
    function_words = analyzer_for(language).function_words or common_words(language)
    for place, word in enumerate(plain_words(text, language)):
        is_first = not place and query.text.startswith(text)
        if _is_acronym(word, query.text, is_first) or lowered(word) not in common_words(language):
            yield _word(word, weights.UNKNOWN_WORD if has_concepts else weights.TYPED)
        elif lowered(word) not in function_words:
            yield _word(word, weights.COMMON_WORD)


def _is_acronym(word: str, query: str, is_first: bool) -> bool:
    """Such as WHO, or the A of type A."""
    opens_query = is_first and len(word) == 1
    return word.isupper() and not (query.isupper() or opens_query or word in _OPERATORS)


def _word(word: str, weight: float) -> TermGroup:
    return TermGroup(word, (Term(word, TermRelation.TYPED, weight),))


def _terms_for(mention: Mention, neighbourhood: Neighbourhood) -> Iterator[Term]:
    best = mention.candidates[0]
    yield Term(one_line(mention.text), TermRelation.TYPED, weights.TYPED, best.uri, thesaurus=best.thesaurus)
    if MatchKind.COMPOUND in best.match_kinds:
        for part in mention.descriptors:
            text, weight = without_qualifier(part.pref_label), weights.EQUIVALENT / len(mention.descriptors)
            if is_searchable(text):
                yield Term(text, TermRelation.COMPONENT, weight, part.uri, part.pref_label_language, part.thesaurus)
        return
    # Senses that nothing tells apart share the weight.
    senses = [candidate for candidate in mention.candidates if candidate.score == best.score]
    for sense in senses:
        for term in neighbourhood.terms(sense.thesaurus, sense.uri, weights.EQUIVALENT):
            yield replace(term, weight=term.weight / len(senses)) if len(senses) > 1 else term
