"""The expander: from a query to weighted groups of terms."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from usefor._errors import InvalidInputError, LimitError
from usefor._expansion import weights
from usefor._expansion.clauses import typed_words
from usefor._expansion.expansion import Expansion
from usefor._expansion.feedback import feedback_terms
from usefor._expansion.neighbourhood import ALL_LEVELS, REACHES, Neighbourhood, Reach
from usefor._expansion.query import typed_groups
from usefor._expansion.trimming import MAX_CLAUSES, trimmed
from usefor._expansion.values import Scope, Term, TermGroup, TermRelation
from usefor._expansion.wording import is_searchable, labels_in, one_line, search_words, without_qualifier
from usefor._matching.text_languages import supported
from usefor._model.thesaurus import Thesaurus
from usefor._normalizer import Normalizer

DEFAULT_LIMIT = 300
MAX_CHARACTERS = 10_000
MAX_WORDS = 500
MAX_CONCEPTS = 100
MAX_DOCUMENTS = 100


class Expander:
    """Widens queries with the terms of their concepts. Keep one for many queries.

    `language` is that of the queries, and is detected for each if not given. In place of a thesaurus and a language,
    pass a `Normalizer` to have it find the concepts. Mappings are followed into the thesauri in `mapped`, by name.
    """

    def __init__(
        self,
        thesaurus: Thesaurus | Normalizer,
        language: str | None = None,
        *,
        mapped: Mapping[str, Thesaurus] | None = None,
    ) -> None:
        if isinstance(thesaurus, Normalizer) and language:
            raise InvalidInputError("A normalizer has its own language. Give the language to it, not to the expander.")
        self._normalizer = thesaurus if isinstance(thesaurus, Normalizer) else Normalizer(thesaurus, language)
        self._thesauri = self._normalizer._thesauri
        self._mapped = dict(mapped or {})

    def expand(
        self,
        text: str = "",
        *,
        uris: Iterable[str] = (),
        scope: Scope | str | None = None,
        narrower_depth: int | None = None,
        broader_depth: int | None = None,
        translations: Iterable[str] = (),
        feedback: Iterable[str] = (),
        limit: int = DEFAULT_LIMIT,
    ) -> Expansion:
        """Expands the concepts that `text` mentions, and those in `uris`.

        With no `scope`, equivalent, next narrower and related terms are added. A depth overrides the scope's; -1 is
        every level. `translations` are further languages. `feedback` holds the texts of the best documents so far,
        best first. At most `limit` terms are added.
        """
        uris, documents = list(dict.fromkeys(_listed(uris))), _listed(feedback)
        _check_size(text, uris, documents, limit)
        scope = _scope_named(scope)
        query = self._normalizer.normalize(text)
        everything = {**self._mapped, **self._thesauri}
        neighbourhood = Neighbourhood(
            self._thesauri,
            everything if scope is Scope.COMPLETE else self._mapped,
            query.language,
            list(dict.fromkeys(supported(tag, everything.values()) for tag in _listed(translations))),
            _reach(scope, narrower_depth, broader_depth),
            enough=MAX_CLAUSES,
        )
        groups = typed_groups(query, neighbourhood, is_alone=not (uris or documents))
        groups += [group for uri in uris for group in self._concept_groups(uri, neighbourhood)]
        if terms := feedback_terms(documents, self._normalizer, _own_weight(groups, query.language)):
            groups.append(TermGroup("", tuple(terms)))
        return Expansion(query.language, scope, *trimmed(groups, limit, query.language), everything)

    def _concept_groups(self, uri: str, neighbourhood: Neighbourhood) -> Iterator[TermGroup]:
        """Nothing was typed, so every label of the concept has the full weight."""
        holders = (name for name, thesaurus in self._thesauri.items() if uri in thesaurus.concepts)
        name = next(holders, next(iter(self._thesauri)))
        thesaurus = self._thesauri[name]
        concept = thesaurus.concept(uri)
        descriptor = concept.pref_label(neighbourhood.language)
        terms = [
            term
            for successor in thesaurus.successors(uri) or [uri]
            for term in neighbourhood.terms(name, successor, weights.TYPED)
        ]
        if concept.labels and not labels_in(concept, neighbourhood.language):
            text = without_qualifier(descriptor.text)
            terms.insert(0, Term(text, TermRelation.EQUIVALENT, weights.TYPED, uri, descriptor.language, name))
        if terms := [term for term in terms if is_searchable(term.text)]:
            yield TermGroup(one_line(descriptor.text), tuple(terms))


def _listed(texts: Iterable[str]) -> list[str]:
    return [text for text in ([texts] if isinstance(texts, str) else texts) if text and not text.isspace()]


def _check_size(text: str, uris: Sequence[str], documents: Sequence[str], limit: int) -> None:
    if not text.strip() and not uris:
        raise InvalidInputError("There is nothing to expand. Give a query, or the URI of a concept.")
    if len(text) > MAX_CHARACTERS or len(search_words(text)) > MAX_WORDS:
        raise LimitError(
            f"A query may have {MAX_WORDS} words and {MAX_CHARACTERS:,} characters. Send a longer text as feedback."
        )
    if len(uris) > MAX_CONCEPTS:
        raise LimitError(f"There are {len(uris):,} concepts to expand and the limit is {MAX_CONCEPTS}. Send fewer.")
    if len(documents) > MAX_DOCUMENTS:
        raise LimitError(
            f"The feedback has {len(documents):,} documents and the limit is {MAX_DOCUMENTS}. Ten will do."
        )
    if not 0 <= limit <= MAX_CLAUSES:
        raise InvalidInputError(f"limit is {limit}, and must be from 0 to {MAX_CLAUSES:,}: Lucene takes 1,024 clauses.")


def _scope_named(name: str | None) -> Scope | None:
    try:
        return Scope(name) if name else None
    except ValueError:
        raise InvalidInputError(f"There is no scope named {name!r:.40}. Use one of: {', '.join(Scope)}.") from None


def _reach(scope: Scope | None, narrower: int | None, broader: int | None) -> Reach:
    depths = {way: depth for way, depth in (("narrower", narrower), ("broader", broader)) if depth is not None}
    if min(depths.values(), default=0) < ALL_LEVELS:
        raise InvalidInputError("A depth is a number of levels: 0 for none, or -1 for all.")
    return replace(REACHES[scope], **depths)


def _own_weight(groups: Iterable[TermGroup], language: str) -> float:
    heads = (group.terms[0] for group in groups)
    return sum(term.weight * len(typed_words(term, language)) for term in heads)
