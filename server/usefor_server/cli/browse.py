"""usefor list, show, labels and groups"""

from typing import Annotated

import typer

from usefor._model.vocabulary import abbreviated
from usefor_proto.v1 import browse_pb2 as pb
from usefor_proto.v1 import concepts_pb2
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command
from usefor_server.cli.concept_names import uri_of
from usefor_server.cli.long_lists import mention_next_page
from usefor_server.cli.normalize import AnswerFormat, AnyFormat
from usefor_server.cli.output import say, show, table, warn, write
from usefor_server.json_mapping import short_name

_LABEL_TAGS = {concepts_pb2.LABEL_KIND_PREFERRED: "Descriptor", concepts_pb2.LABEL_KIND_ALTERNATIVE: "Used for"}


@command("list", options.KEEP)
def list_thesauri(backend: Backend, output_format: options.OutputFormat = options.Format.TEXT) -> None:
    """List the thesauri."""

    def report(answer: pb.ListThesauriResponse) -> None:
        rows = [(t.name, t.version, t.concept_count, " ".join(t.languages), t.title) for t in answer.thesauri]
        table(["Name", "Version", "Concepts", "Languages", "Title"], rows, "No thesauri yet: use `usefor import`.")

    show(backend.call("ListThesauri", pb.ListThesauriRequest()), output_format, report)


@command("show", options.USE)
def show_concept(
    backend: Backend,
    thesaurus: options.Thesaurus,
    uri: Annotated[
        str, typer.Argument(metavar="[CONCEPT]", help="Its URI or a label. Else the thesaurus and its top concepts.")
    ] = "",
    language: options.Language = "",
    depth: Annotated[int, typer.Option(min=-1, max=1000, help="Levels of ancestors and descendants; -1 is all.")] = 0,
    page_token: options.PageToken = "",
    output_format: AnyFormat = AnswerFormat.TEXT,
) -> None:
    """Show a concept, or a thesaurus."""
    if not uri:
        if output_format.rdf_format:
            raise typer.BadParameter("For a whole thesaurus in RDF, use `usefor export`.")
        asked = pb.GetThesaurusRequest(thesaurus=thesaurus, language=language, page_token=page_token)
        show(backend.call("GetThesaurus", asked), options.Format(output_format), _report_thesaurus)
        return
    request = pb.GetConceptRequest(
        thesaurus=thesaurus,
        uri=uri_of(backend, thesaurus, uri),
        language=language,
        ancestor_depth=depth,
        descendant_depth=depth,
        rdf_format=output_format.rdf_format,
    )
    answer = backend.call("GetConcept", request)
    if request.rdf_format:
        write(answer.rdf.encode())
    else:
        show(answer, options.Format(output_format), _report_concept)


@command("labels", options.USE)
def labels(
    backend: Backend,
    thesaurus: options.Thesaurus,
    query: Annotated[str, typer.Argument(help="How the labels start.")] = "",
    language: options.Language = "",
    substring: Annotated[bool, typer.Option("--substring", help="Find it anywhere in a label.")] = False,
    limit: options.Limit = 0,
    page_token: options.PageToken = "",
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Search labels by prefix or substring."""

    def report(answer: pb.SearchLabelsResponse) -> None:
        rows = [(m.label.text, m.label.language, m.concept.pref_label, m.concept.uri) for m in answer.matches]
        table(["Label", "Language", "Descriptor", "URI"], rows, "No label matches.")
        mention_next_page(answer.next_page_token)

    mode = pb.SEARCH_MODE_SUBSTRING if substring else pb.SEARCH_MODE_PREFIX
    request = pb.SearchLabelsRequest(
        thesaurus=thesaurus, query=query, language=language, mode=mode, page_size=limit, page_token=page_token
    )
    show(backend.call("SearchLabels", request), output_format, report)


@command("groups", options.USE)
def groups(
    backend: Backend,
    thesaurus: options.Thesaurus,
    uri: Annotated[str, typer.Argument(help="A group, to list its members.")] = "",
    language: options.Language = "",
    nested: Annotated[bool, typer.Option("--nested", help="Include the concepts of nested groups.")] = False,
    limit: options.Limit = 0,
    page_token: options.PageToken = "",
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """List a thesaurus's groups and collections, or the members of one."""
    if uri:
        request = pb.GetGroupRequest(
            thesaurus=thesaurus, uri=uri, language=language, nested=nested, page_size=limit, page_token=page_token
        )
        show(backend.call("GetGroup", request), output_format, _report_group)
    else:
        asked = pb.ListGroupsRequest(thesaurus=thesaurus, language=language, page_size=limit, page_token=page_token)
        show(backend.call("ListGroups", asked), output_format, _report_groups)


def _report_thesaurus(answer: pb.GetThesaurusResponse) -> None:
    about = answer.thesaurus
    say(f"{about.name}, version {about.version}: {about.concept_count:,} concepts", "bold")
    for scheme in answer.schemes:
        say(f"{scheme.pref_label} <{scheme.uri}>")
        for item in scheme.metadata:
            say(f"  {abbreviated(item.property)}: {item.value}")
    table(["Top concept", "Narrower", "URI"], [(c.pref_label, c.narrower_count, c.uri) for c in answer.top_concepts])
    mention_next_page(answer.next_page_token)


def _report_concept(answer: pb.GetConceptResponse) -> None:
    concept = answer.concept
    say(f"{concept.pref_label} <{concept.uri}>{' (deprecated)' if concept.deprecated else ''}", "bold")
    links = {"Replaced by": concept.replaced_by, "Broader": concept.broader, "Narrower": concept.narrower}
    rows = [
        *((_LABEL_TAGS.get(label.kind, "Hidden"), label.text, label.language) for label in concept.labels),
        *(("Used for +", compound.label.text, compound.label.language) for compound in concept.compounds),
        *(("Notation", notation, "") for notation in concept.notations),
        *((note.kind, note.text, note.language) for note in concept.notes),
        *((tag, c.pref_label, c.uri) for tag, some in {**links, "Related": concept.related}.items() for c in some),
        *((abbreviated(x.property), x.target_label, x.target) for x in (*concept.relations, *concept.mappings)),
        *(("Group", group.pref_label, group.uri) for group in concept.groups),
        *((f"Ancestor {r.distance}", r.concept.pref_label, r.concept.uri) for r in answer.ancestors),
        *((f"Descendant {r.distance}", r.concept.pref_label, r.concept.uri) for r in answer.descendants),
    ]
    table(["Field", "Value", "Language or URI"], rows)
    if answer.truncated:
        warn(f"Only the nearest {len(answer.descendants):,} descendants are shown. Start from a narrower concept.")


def _report_groups(answer: pb.ListGroupsResponse) -> None:
    kinds = concepts_pb2.GroupKind.DESCRIPTOR
    rows = [
        (" ".join(g.notations), g.pref_label, short_name(kinds, g.kind), g.concept_count, g.uri) for g in answer.groups
    ]
    table(["Notation", "Group", "Kind", "Concepts", "URI"], rows, "The thesaurus has no groups.")
    mention_next_page(answer.next_page_token)


def _report_group(answer: pb.GetGroupResponse) -> None:
    say(answer.group.pref_label, "bold")
    table(["Subgroup", "Concepts", "URI"], [(g.pref_label, g.concept_count, g.uri) for g in answer.subgroups])
    table(["Member", "URI"], [(member.pref_label, member.uri) for member in answer.members])
    mention_next_page(answer.next_page_token)
