"""The changes from one version to another, concept by concept."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum, auto

from usefor._checkpoint import checkpoint
from usefor._diff.lineage import Lineage
from usefor._diff.migration import descriptors, is_in, migration_csv
from usefor._matching.text_languages import supported
from usefor._model.thesaurus import Thesaurus
from usefor._model.values import Concept, LabelKind
from usefor._model.vocabulary import abbreviated
from usefor._naming import Named, named
from usefor._packing import bulk_allocation
from usefor._text.folding import folded


class ChangeKind(IntEnum):
    """In the order in which they are reported. quality.proto says what `before` and `after` hold for each."""

    ADDED = auto()
    REMOVED = auto()
    DEPRECATED = auto()
    REINSTATED = auto()
    RENAMED = auto()
    MOVED = auto()
    URI = auto()
    TRANSLATION = auto()
    ENTRY_TERMS = auto()
    RELATED = auto()
    NOTES = auto()
    NOTATIONS = auto()
    MAPPINGS = auto()
    GROUPS = auto()


@dataclass(frozen=True, slots=True)
class Change:
    kind: ChangeKind
    concept: Named
    before: tuple[Named, ...] = ()
    after: tuple[Named, ...] = ()
    language: str = ""


@dataclass(frozen=True)
class Difference:
    changes: list[Change]
    migration_csv: bytes
    identical: bool


# What a concept holds as texts, each with its language.
_TEXTS: dict[ChangeKind, Callable[[Concept], set[tuple[str, str]]]] = {
    ChangeKind.ENTRY_TERMS: lambda concept: {
        (f"{x.text} (hidden)" if x.kind is LabelKind.HIDDEN else x.text, x.language)
        for x in concept.labels
        if x.kind is not LabelKind.PREFERRED
    },
    ChangeKind.NOTES: lambda concept: {(f"{note.kind}: {note.text}", note.language) for note in concept.notes},
    ChangeKind.NOTATIONS: lambda concept: {(notation, "") for notation in concept.notations},
    ChangeKind.MAPPINGS: lambda concept: {(f"{abbreviated(x.property)} {x.target}", "") for x in concept.mappings},
}


@bulk_allocation()
def compare(old: Thesaurus, new: Thesaurus, language: str = "") -> Difference:
    """With a `language`, labels and notes in others are passed over."""
    language = supported(language, [old, new]) if language else ""
    checkpoint("Comparing")
    lineage = Lineage(old, new)
    changes = list(_Comparison(old, new, lineage, language).changes())
    changes.sort(key=lambda change: (change.kind, folded(change.concept.label), change.concept.uri, change.language))
    identical = (old._statements.digest, old._default_language) == (new._statements.digest, new._default_language)
    return Difference(changes, migration_csv(lineage, language), identical)


class _Comparison:
    def __init__(self, old: Thesaurus, new: Thesaurus, lineage: Lineage, language: str) -> None:
        self._old = {**old.groups, **lineage.old}
        self._new = {**new.groups, **lineage.new}
        self._lineage = lineage
        self._language = language
        self._shown = language or new._default_language

    def changes(self) -> Iterator[Change]:
        lineage = self._lineage
        for uri in lineage.new.keys() - lineage.same.values():
            concept = lineage.new[uri]
            yield Change(ChangeKind.ADDED, named(concept, self._shown), after=self._now(concept.broader))
        for uri, old in lineage.old.items():
            checkpoint()
            if uri not in lineage.same:
                yield Change(ChangeKind.REMOVED, named(old, self._shown), after=self._now(lineage.successors(uri)))
            elif old != (new := lineage.new[lineage.same[uri]]):
                yield from self._changes_of(old, new)

    def _changes_of(self, old: Concept, new: Concept) -> Iterator[Change]:
        name = named(new, self._shown)
        if new.uri != old.uri:
            yield Change(ChangeKind.URI, name, (named(old, self._shown),), (name,))
        if new.deprecated and not old.deprecated:
            # Losing its place and its labels is part of being deprecated.
            successors = self._now(self._lineage.successors(old.uri))
            yield Change(ChangeKind.DEPRECATED, Named(named(old, self._shown).label, new.uri), after=successors)
            return
        if old.deprecated and not new.deprecated:
            yield Change(ChangeKind.REINSTATED, name)
        yield from self._descriptor_changes(name, old, new)
        yield from self._text_changes(old, new)
        yield from self._link_changes(name, old, new)

    def _descriptor_changes(self, name: Named, old: Concept, new: Concept) -> Iterator[Change]:
        before, after = descriptors(old, self._language), descriptors(new, self._language)
        for language in before.keys() | after.keys():
            was, now = before.get(language), after.get(language)
            if was != now:
                kind = ChangeKind.RENAMED if was and now else ChangeKind.TRANSLATION
                yield Change(kind, name, (Named(was),) if was else (), (Named(now),) if now else (), language)

    def _text_changes(self, old: Concept, new: Concept) -> Iterator[Change]:
        for kind, texts_of in _TEXTS.items():
            before, after = texts_of(old), texts_of(new)
            for language in {language for _, language in before ^ after if is_in(language, self._language)}:
                lost = tuple(sorted(Named(text) for text, own in before - after if own == language))
                gained = tuple(sorted(Named(text) for text, own in after - before if own == language))
                yield Change(kind, named(new, language or self._shown), lost, gained, language)

    def _link_changes(self, name: Named, old: Concept, new: Concept) -> Iterator[Change]:
        if any(self._lost_and_gained(old.broader, new.broader)):
            yield Change(ChangeKind.MOVED, name, self._then(old.broader), self._now(new.broader))
        for kind, before, after in (
            (ChangeKind.RELATED, old.related, new.related),
            (ChangeKind.GROUPS, old.groups, new.groups),
        ):
            lost, gained = self._lost_and_gained(before, after)
            if lost or gained:
                yield Change(kind, name, self._then(lost), self._now(gained))

    def _lost_and_gained(self, before: Iterable[str], after: Iterable[str]) -> tuple[list[str], set[str]]:
        carried, now = {uri: self._lineage.same.get(uri, uri) for uri in before}, set(after)
        return [uri for uri in carried if carried[uri] not in now], now.difference(carried.values())

    def _then(self, uris: Iterable[str]) -> tuple[Named, ...]:
        return tuple(sorted(named(self._old[uri], self._shown) for uri in uris))

    def _now(self, uris: Iterable[str]) -> tuple[Named, ...]:
        return tuple(sorted(named(self._new[uri], self._shown) for uri in uris))
