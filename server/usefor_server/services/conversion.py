"""The library's values as messages."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

import msgspec

import usefor
from usefor._model.values import Compound, Resource
from usefor._text.folding import folded
from usefor_proto.v1 import concepts_pb2 as pb
from usefor_proto.v1 import normalize_pb2
from usefor_server.store.catalog import Entry

LABEL_KINDS = {kind: pb.LabelKind.Value(f"LABEL_KIND_{kind.name}") for kind in usefor.LabelKind}
GROUP_KINDS = {kind: pb.GroupKind.Value(f"GROUP_KIND_{kind.name}") for kind in usefor.GroupKind}
_MATCH_KINDS = {kind: normalize_pb2.MatchKind.Value(f"MATCH_KIND_{kind.name}") for kind in usefor.MatchKind}


def timestamp(seconds: float | None) -> str:
    return datetime.fromtimestamp(seconds, UTC).strftime("%Y-%m-%dT%H:%M:%SZ") if seconds else ""


def rdf_syntax(rdf_format: pb.RdfFormat.ValueType) -> str:
    if rdf_format not in pb.RdfFormat.values():
        raise usefor.InvalidInputError(f"rdf_format {rdf_format} is not one of: {', '.join(pb.RdfFormat.keys())}.")
    return pb.RdfFormat.Name(rdf_format).removeprefix("RDF_FORMAT_").lower()


def thesaurus_message(entry: Entry) -> pb.Thesaurus:
    summary = entry.version.content.summary
    return pb.Thesaurus(
        name=entry.name,
        version=entry.version.number,
        concept_count=summary.concept_count,
        languages=summary.languages,
        title=summary.title,
        deprecated_count=summary.deprecated_count,
        group_count=summary.group_count,
        label_counts=summary.label_counts,
        create_time=timestamp(entry.version.created),
        private=entry.private,
    )


def candidate_fields(candidate: usefor.Candidate) -> dict[str, Any]:
    """Those of a Candidate message, which has the same ones."""
    fields = msgspec.structs.asdict(candidate)
    fields["match_kinds"] = [_MATCH_KINDS[kind] for kind in candidate.match_kinds]
    fields["label_kind"] = LABEL_KINDS[candidate.label_kind]
    return fields


def candidate_message(candidate: usefor.Candidate) -> normalize_pb2.Candidate:
    return normalize_pb2.Candidate(**candidate_fields(candidate))


def label_message(label: usefor.Label) -> pb.Label:
    relations = [pb.Link(property=link.property, target=link.target) for link in label.relations]
    return pb.Label(
        text=label.text, language=label.language, kind=LABEL_KINDS[label.kind], uri=label.uri, relations=relations
    )


def label_messages(labels: Iterable[usefor.Label]) -> list[pb.Label]:
    return sorted(map(label_message, labels), key=lambda label: (label.kind, label.language, folded(label.text)))


def note_messages(resource: Resource) -> list[pb.Note]:
    return [pb.Note(kind=note.kind, text=note.text, language=note.language) for note in resource.notes]


class Presenter:
    """Shows the parts of one thesaurus to a reader of one language."""

    def __init__(self, thesaurus: usefor.Thesaurus, language: str) -> None:
        self._thesaurus = thesaurus
        self._language = language

    def alphabetical(self, uris: Iterable[str]) -> list[str]:
        concepts = self._thesaurus.concepts
        return sorted(uris, key=lambda uri: folded(concepts[uri].pref_label(self._language).text))

    def summary(self, uri: str) -> pb.ConceptSummary:
        concept = self._thesaurus.concept(uri)
        descriptor = concept.pref_label(self._language)
        return pb.ConceptSummary(
            uri=uri,
            pref_label=descriptor.text,
            pref_label_language=descriptor.language,
            notations=concept.notations,
            narrower_count=len(concept.narrower),
            deprecated=concept.deprecated,
        )

    def concept(self, uri: str) -> pb.Concept:
        concept = self._thesaurus.concept(uri)
        descriptor = concept.pref_label(self._language)
        return pb.Concept(
            uri=uri,
            pref_label=descriptor.text,
            pref_label_language=descriptor.language,
            labels=label_messages(concept.labels),
            notes=note_messages(concept),
            notations=concept.notations,
            broader=self._summaries(concept.broader),
            narrower=self._summaries(concept.narrower),
            related=self._summaries(concept.related),
            mappings=map(self._link, concept.mappings),
            relations=map(self._link, concept.relations),
            schemes=concept.schemes,
            top_concept_of=concept.top_concept_of,
            groups=map(self.group, concept.groups),
            deprecated=concept.deprecated,
            replaced_by=self._summaries(concept.replaced_by),
            compounds=[self._compound(compound) for compound in self._thesaurus.compounds if uri in compound.concepts],
        )

    def group(self, uri: str) -> pb.Group:
        group = self._thesaurus.group(uri)
        name = group.pref_label(self._language)
        subgroups = sum(member in self._thesaurus.groups for member in group.members)
        return pb.Group(
            uri=uri,
            pref_label=name.text,
            pref_label_language=name.language,
            kind=GROUP_KINDS[group.kind],
            labels=label_messages(group.labels),
            notes=note_messages(group),
            notations=group.notations,
            ordered=group.ordered,
            parents=group.parents,
            superordinate=group.superordinate,
            concept_count=len(group.members) - subgroups,
            subgroup_count=subgroups,
        )

    def scheme(self, scheme: usefor.Scheme) -> pb.Scheme:
        return pb.Scheme(
            uri=scheme.uri,
            pref_label=scheme.pref_label(self._language).text,
            labels=label_messages(scheme.labels),
            notes=note_messages(scheme),
            metadata=[pb.Property(property=p.property, value=p.value, language=p.language) for p in scheme.metadata],
        )

    def _summaries(self, uris: Iterable[str]) -> list[pb.ConceptSummary]:
        return list(map(self.summary, self.alphabetical(uris)))

    def _link(self, link: usefor.Link) -> pb.Link:
        target = self._thesaurus.concepts.get(link.target)
        label = target.pref_label(self._language).text if target else ""
        return pb.Link(property=link.property, target=link.target, target_label=label)

    def _compound(self, compound: Compound) -> pb.Compound:
        return pb.Compound(label=label_message(compound.label), concepts=self._summaries(compound.concepts))
