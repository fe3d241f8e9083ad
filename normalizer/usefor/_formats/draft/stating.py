"""The statements for a record's own labels, notes and facts."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

import pyoxigraph as ox

from usefor._formats.draft.meanings import FACTS, IN_A_LANGUAGE, LABELS, MAPPINGS, REFERENCES
from usefor._formats.draft.minting import Mint
from usefor._formats.draft.records import Record, Value
from usefor._formats.wording import is_uri
from usefor._model.statements import escaped_node
from usefor._model.vocabulary import ISOTHES, OWL, RDF, SKOSXL

node = lru_cache(maxsize=4096)(escaped_node)


class Stating:
    def __init__(self, mint: Mint, default_language: str) -> None:
        self._mint = mint
        self._default_language = default_language
        self._properties = IN_A_LANGUAGE | FACTS | MAPPINGS

    def link(self, subject: str, name: str, target: str) -> ox.Quad:
        return ox.Quad(node(subject), node(name), node(target))

    def text(self, subject: str, name: str, text: str, language: str) -> ox.Quad:
        return ox.Quad(node(subject), node(name), literal(text, language or self._default_language))

    def resource(self, uri: str, record: Record, *types: str) -> Iterator[ox.Quad]:
        yield from (self.link(uri, RDF + "type", type_) for type_ in types)
        if record.id and record.id != uri:
            yield ox.Quad(node(uri), node(FACTS["identifier"]), ox.Literal(record.id))
        names = record.names()
        # SKOS forbids an entry term that is the same as its descriptor.
        descriptors = {(name.text, name.language or self._default_language) for name in names}
        others = [
            value
            for value in record.values
            if value.meaning not in LABELS or (value.text, value.language or self._default_language) not in descriptors
        ]
        yield from self._values(uri, [*names, *others])

    def entry_term(self, entry: Record, concept: Record, *, hidden: bool) -> Iterator[ox.Quad]:
        """An entry term with notes or facts of its own becomes a SKOS-XL label too, which can carry them."""
        kind = "hiddenLabel" if hidden else "altLabel"
        descriptors = {(name.text, name.language) for name in concept.names()}
        for label in [*entry.names(), *entry.having("altLabel")]:
            if (label.text, label.language) not in descriptors:
                yield self.text(concept.uri, LABELS[kind], label.text, label.language)
        own = [
            v for v in entry.values if v.meaning not in ("term", "altLabel", *REFERENCES) and v not in concept.values
        ]
        if own:
            has_own_uri = entry.uri not in ("", concept.uri)
            uri = entry.uri if has_own_uri else self._mint.from_name(entry.name, "label", [concept.uri])
            yield self.link(concept.uri, SKOSXL + kind, uri)
            yield from self._label(uri, entry.names()[0], SKOSXL + "Label")
            yield from self._values(uri, own)

    def compound(self, labels: Iterable[Value], parts: list[Record]) -> Iterator[ox.Quad]:
        """ISO-THES states USE+ between labels, so each descriptor gets a SKOS-XL label."""
        used = []
        for part in parts:
            used.append(self._mint.from_name(part.name, "label", [part.uri]) if part.name else part.uri)
            if part.name:
                yield self.link(part.uri, SKOSXL + "prefLabel", used[-1])
                yield from self._label(used[-1], part.names()[0], ISOTHES + "PreferredTerm")
        for label in labels:
            uri = self._mint.from_name(label.text, "label", {part.uri for part in parts})
            yield from self._label(uri, label, ISOTHES + "SplitNonPreferredTerm")
            yield from (self.link(uri, ISOTHES + "plusUseTerm", term) for term in used)

    def _label(self, uri: str, label: Value, type_: str) -> Iterator[ox.Quad]:
        yield self.link(uri, RDF + "type", type_)
        yield self.text(uri, SKOSXL + "literalForm", label.text, label.language)

    def _values(self, uri: str, values: Iterable[Value]) -> Iterator[ox.Quad]:
        subject = node(uri)
        for value in values:
            meaning, text, language = value.meaning, value.text, value.language
            if value.is_link or meaning == "usedFor+" or not text:
                continue
            if meaning in IN_A_LANGUAGE:
                yield self.text(uri, IN_A_LANGUAGE[meaning], text, language)
            elif meaning == "deprecated":
                yield ox.Quad(subject, node(OWL + "deprecated"), ox.Literal(True))
            elif meaning in MAPPINGS and not is_uri(text):
                yield ox.Quad(subject, node(self._mint.property(meaning)), ox.Literal(text))
            else:
                is_link = is_uri(text) and meaning not in ("notation", "identifier")
                yield ox.Quad(subject, self._property(meaning), node(text) if is_link else literal(text, language))

    def _property(self, meaning: str) -> ox.NamedNode:
        if meaning not in self._properties:
            self._properties[meaning] = meaning if ":" in meaning else self._mint.property(meaning)
        return node(self._properties[meaning])


def literal(text: str, language: str) -> ox.Literal:
    try:
        return ox.Literal(text, language=language or None)
    except ValueError:
        return ox.Literal(text)
