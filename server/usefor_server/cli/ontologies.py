"""usefor records: import-ontology, export-ontology and merge-cluster"""

from typing import Annotated

import typer

from usefor_proto.v1 import ontology_service_pb2 as pb
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.commands import command
from usefor_server.cli.importing import say_local_changes
from usefor_server.cli.inputs import upload
from usefor_server.cli.output import format_of, progress, say, show, warn, write
from usefor_server.cli.proposals import say_differences, say_outcome
from usefor_server.cli.repositories import say_intake

_PANEL = "Ontologies of records"
_FORMATS_BY_SUFFIX = {".xml": "xml", ".rdf": "rdf", ".owl": "owl"}


@command("records import-ontology", _PANEL)
def import_ontology(
    backend: Backend,
    location: Annotated[str, typer.Argument(metavar="FILE", help="XML with the root <ontologyofrecords>; or - .")],
    repository: options.Repository,
    thesaurus: Annotated[
        str, typer.Option("--thesaurus", "-t", metavar="NAME", help="To hold the clusters. Else the repository's name.")
    ] = "",
    language: options.Language = "",
    encoding: options.Encoding = "",
    private: options.Private = False,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Make a thesaurus of the clusters of an ontology of records, and a repository of its records."""
    request = pb.ImportOntologyRequest(
        repository=repository, thesaurus=thesaurus, language=language, encoding=encoding, private=private
    )
    with progress("Reading"):
        answer = backend.call("ImportOntology", upload(location, request, backend.settings().max_file_bytes))
    show(answer, output_format, _say_imported)


@command("records export-ontology", _PANEL)
def export_ontology(
    backend: Backend,
    repository: options.Repository,
    output_format: Annotated[
        str, typer.Option("--format", "-f", help="xml, rdf (with its schema) or owl. Else by --output, or xml.")
    ] = "",
    language: options.Language = "",
    confirmed: Annotated[bool, typer.Option("--confirmed", help="Place records by confirmed subjects only.")] = False,
    output: options.Output = None,
) -> None:
    """Write the records as a hierarchy of clusters, one for each of their subjects."""
    request = pb.ExportOntologyRequest(
        repository=repository,
        format=output_format or format_of(output, _FORMATS_BY_SUFFIX),
        language=language,
        confirmed_only=confirmed,
    )
    pieces = list(backend.call("ExportOntology", request))
    write((piece.content for piece in pieces), output)
    if count := pieces[0].unplaced_count:
        warn(f"Records that are left out, as they have no {'confirmed ' * confirmed}subject: {count:,}.")


@command("records merge-cluster", _PANEL)
def merge_cluster(
    backend: Backend,
    cluster: Annotated[str, typer.Argument(help="Its label or its URI.")],
    repository: options.Repository,
    into: Annotated[str, typer.Option(metavar="PARENT", help="For a concept that has several parents.")] = "",
    reason: options.Reason = "",
    accept: options.Accept = False,
    dry_run: options.DryRun = False,
    output_format: options.OutputFormat = options.Format.TEXT,
) -> None:
    """Propose to merge a cluster into its parent: its records and children move up, and its label goes."""
    request = pb.MergeClusterRequest(
        repository=repository, cluster=cluster, into=into, reason=reason, accept=accept, dry_run=dry_run
    )
    show(backend.call("MergeCluster", request), output_format, _say_merge)


def _say_imported(answer: pb.ImportOntologyResponse) -> None:
    thesaurus = answer.clusters.thesaurus
    state = "is unchanged, at" if answer.clusters.unchanged else "was imported as"
    say(f"{thesaurus.name} {state} version {thesaurus.version}. Clusters: {thesaurus.concept_count:,}.", "bold")
    say_local_changes(answer.clusters)
    say_intake(answer.report)


def _say_merge(answer: pb.MergeClusterResponse) -> None:
    if answer.proposal.id:
        say_outcome(answer.proposal)
    say_differences(answer.preview)
    say(f"Records that move up with it: {answer.confirmed_count:,}")
    if answer.unconfirmed_count:
        say(f"Records that have it unconfirmed, and are indexed afresh without its label: {answer.unconfirmed_count:,}")
