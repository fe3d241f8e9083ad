"""A thesaurus as term-based formats see it: headwords in one language, and the entry terms that lead to them."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from usefor._checkpoint import checkpoint
from usefor._export.writer import Export
from usefor._formats.draft.meanings import LINKS
from usefor._model.values import Concept, Label, LabelKind, Resource, choose_label
from usefor._text.folding import folded

_SPECIAL = {names[1]: meaning for meaning, names in LINKS.items() if len(names) > 1}
_TAGS = {
    "broader": "BT", "broaderGeneric": "BTG", "broaderPartitive": "BTP", "broaderInstantial": "BTI",
    "narrower": "NT", "narrowerGeneric": "NTG", "narrowerPartitive": "NTP", "narrowerInstantial": "NTI",
    "related": "RT",
}  # fmt: skip


class Terms:
    def __init__(self, export: Export) -> None:
        self.thesaurus, self.language = export.thesaurus, export.language
        self.concepts = list(self.thesaurus.concepts.values())
        self.headwords = {concept.uri: self.headword(concept) for concept in self.concepts}
        self.concepts.sort(key=lambda concept: alphabetically(self.headwords[concept.uri]))
        self.entry_terms: dict[Label, list[str]] = defaultdict(list)
        for concept in self.concepts:
            for label in concept.labels:
                if label.kind is LabelKind.ALTERNATIVE:
                    self.entry_terms[Label(label.text, label.language)].append(concept.uri)
        self.compounds_of: dict[str, list[Label]] = defaultdict(list)
        for compound in self.thesaurus.compounds:
            for uri in compound.concepts:
                self.compounds_of[uri].append(compound.label)
        self._uses = Counter(label.text for label in self.headwords.values())

    def headword(self, resource: Resource) -> Label:
        preferred = (label for label in resource.labels if label.kind is LabelKind.PREFERRED)
        return choose_label(preferred, self.language) or Label(resource.uri)

    def is_homograph(self, uri: str) -> bool:
        return self._uses[self.headwords[uri].text] > 1

    def links(self, concept: Concept) -> Iterator[tuple[str, str]]:
        """Tag and target, each link under the most exact tag that the thesaurus gives it."""
        checkpoint()
        for way, targets in (
            ("broader", concept.broader),
            ("narrower", concept.narrower),
            ("related", concept.related),
        ):
            exact: dict[str, list[str]] = defaultdict(list)
            for link in concept.relations:
                if _SPECIAL.get(link.property, "").startswith(way):
                    exact[link.target].append(_SPECIAL[link.property])
            for target in sorted(targets, key=lambda uri: alphabetically(self.headwords[uri])):
                yield from ((_TAGS[meaning], target) for meaning in exact.get(target, [way]))

    def group_names(self, concept: Concept) -> list[Label]:
        return [self.headword(self.thesaurus.groups[uri]) for uri in concept.groups]


def alphabetically(label: Label) -> tuple[str, str, str]:
    return folded(label.text), label.text, label.language
