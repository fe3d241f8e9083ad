"""What became of each concept of the older version."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cached_property

from usefor._mapping import EXACT_MATCH
from usefor._model.graph import node_name
from usefor._model.statements import parse_lines
from usefor._model.thesaurus import Thesaurus
from usefor._model.values import Concept, LabelKind
from usefor._model.vocabulary import DCT
from usefor._naming import split_uri
from usefor._text.folding import lowered

Keys = Callable[[Concept], Iterable[Hashable]]

# A file with no identifiers gets URIs made from its descriptors, so there a renaming changes the URI too.
_MINTED_FROM_NAME = re.compile(r"[-:/#=_][0-9a-f]{12}$")


class Lineage:
    def __init__(self, old: Thesaurus, new: Thesaurus) -> None:
        self.old = {concept.uri: concept for concept in old.concepts.values()}
        self.new = {concept.uri: concept for concept in new.concepts.values()}
        self.same = {uri: uri for uri in self.old if uri in self.new}
        """Old URI to new, for the concepts that are in both versions."""
        self._new_thesaurus = new
        self._old_thesaurus = old
        self._pair(_descriptors, _descriptors)
        self._pair_across_namespaces()
        self._pair(_if_minted(lambda concept: concept.notations), lambda concept: concept.notations)
        self._pair(_if_minted(_descriptors), _labels)

    def successors(self, uri: str) -> list[str]:
        """The concepts now in use that stand for one that is gone or deprecated, by the best evidence there is."""
        concept, now = self.old[uri], self.new.get(self.same.get(uri, ""))
        stated = [*(now.replaced_by if now else ()), *self._stated_replacements.get(uri, ())]
        stated_before = [self.same.get(x, x) for x in self._old_thesaurus.successors(uri) if x != uri]
        exact = [link.target for link in (now or concept).mappings if link.property == EXACT_MATCH]
        for uris in (stated, stated_before, exact, self._heirs_to_descriptors(concept)):
            if found := {s for x in uris if x in self.new for s in self._new_thesaurus.successors(x)}:
                return sorted(found)
        return []

    def _heirs_to_descriptors(self, concept: Concept) -> list[str]:
        """A descriptor that is merged into another becomes its entry term. A homograph had the label all along."""
        votes = Counter(
            heir
            for text in _descriptors(concept)
            for heir in self._holders.get(text, ())
            if heir not in self._forerunners or text not in _descriptors(self.old[self._forerunners[heir]])
        )
        most = max(votes.values(), default=0)
        return [heir for heir, count in votes.items() if count == most]

    @cached_property
    def _forerunners(self) -> dict[str, str]:
        return {new: old for old, new in self.same.items()}

    @cached_property
    def _holders(self) -> Mapping[Hashable, list[str]]:
        return _index((concept for concept in self.new.values() if not concept.deprecated), _labels)

    @cached_property
    def _stated_replacements(self) -> Mapping[str, list[str]]:
        """The model keeps only those between its own concepts, and a removed one is not among them."""
        replaces, replaced_by = DCT + "replaces", DCT + "isReplacedBy"
        lines = self._new_thesaurus._statements.nquads().splitlines(keepends=True)
        names_either = re.compile(f"{replaces}|{replaced_by}".encode()).search
        found = defaultdict(list)
        for quad in parse_lines(b"".join(filter(names_either, lines))):
            subject, target = node_name(quad.subject), node_name(quad.object)
            if quad.predicate.value == replaces:
                found[target].append(subject)
            elif quad.predicate.value == replaced_by:
                found[subject].append(target)
        return found

    def _pair(self, old_keys: Keys, new_keys: Keys) -> None:
        """Of the concepts that are left, joins those that share keys with each other and with no third."""
        taken = set(self.same.values())
        gone = _index((concept for uri, concept in self.old.items() if uri not in self.same), old_keys)
        come = _index((concept for uri, concept in self.new.items() if uri not in taken), new_keys)
        pairs = {(old[0], come[key][0]) for key, old in gone.items() if len(old) == len(come.get(key, ())) == 1}
        uses = Counter(uri for pair in pairs for uri in pair)
        self.same |= {old: new for old, new in pairs if uses[old] == uses[new] == 1}

    def _pair_across_namespaces(self) -> None:
        """Where concepts kept their identifiers in a new namespace, so did those that were renamed meanwhile."""
        moves = Counter(
            (split_uri(old)[0], split_uri(new)[0], split_uri(old)[1] == split_uri(new)[1])
            for old, new in self.same.items()
            if old != new
        )
        namespaces = {old: new for (old, new, kept), count in moves.items() if kept and count > moves[old, new, False]}

        def moved_uri(concept: Concept) -> list[str]:
            namespace, name = split_uri(concept.uri)
            return [namespaces[namespace] + name] if namespace in namespaces else []

        self._pair(moved_uri, lambda concept: [concept.uri])


def _index(concepts: Iterable[Concept], keys: Keys) -> dict[Hashable, list[str]]:
    holders = defaultdict(list)
    for concept in concepts:
        for key in keys(concept):
            holders[key].append(concept.uri)
    return holders


def _descriptors(concept: Concept) -> set[tuple[str, str]]:
    return {(lowered(x.text), x.language) for x in concept.labels if x.kind is LabelKind.PREFERRED}


def _labels(concept: Concept) -> set[tuple[str, str]]:
    return {(lowered(label.text), label.language) for label in concept.labels}


def _if_minted(keys: Keys) -> Keys:
    return lambda concept: keys(concept) if _MINTED_FROM_NAME.search(concept.uri) else ()
