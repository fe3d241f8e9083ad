"""From a thesaurus to a file."""

from usefor._errors import InvalidInputError
from usefor._export import rdf, solr_synonyms, tables, tagged, zthes
from usefor._export.additions import with_additions
from usefor._export.writer import Export, Writer
from usefor._formats.spelling import Spelling
from usefor._model import language_tags
from usefor._model.thesaurus import Thesaurus
from usefor._packing import bulk_allocation

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

WRITERS: tuple[Writer, ...] = (
    Writer("turtle", "text/turtle", ".ttl", rdf.write_turtle, holds_any_statement=True),
    Writer("rdfxml", "application/rdf+xml", ".rdf", rdf.write_rdf_xml, holds_any_statement=True),
    Writer("jsonld", "application/ld+json", ".jsonld", rdf.write_json_ld, holds_any_statement=True),
    Writer("ntriples", "application/n-triples", ".nt", rdf.write_ntriples, holds_any_statement=True),
    Writer("nquads", "application/n-quads", ".nq", rdf.write_nquads, holds_any_statement=True),
    Writer("trig", "application/trig", ".trig", rdf.write_trig, holds_any_statement=True),
    Writer("csv", "text/csv", ".csv", tables.write_csv, holds_any_statement=True),
    Writer("xlsx", _XLSX, ".xlsx", tables.write_xlsx, holds_any_statement=True),
    Writer("tagged", "text/plain", ".txt", tagged.write_tagged),
    Writer("solr-synonyms", "text/plain", ".txt", solr_synonyms.write_solr_synonyms),
    Writer("zthes", "application/xml", ".xml", zthes.write_zthes),
)


def write_thesaurus(
    thesaurus: Thesaurus,
    format: str = "turtle",
    *,
    language: str | None = None,
    inverses: bool = False,
    uneskos: bool = False,
) -> bytes:
    """The thesaurus as a file. RDF and tables hold the statements that were imported, and no others unless asked.

    `language` is that of the headwords in tagged text and Zthes, of Solr synonyms, and of the first columns of a
    table. `inverses` adds the other direction of each link. `uneskos` adds the UNESKOS links between schemes, groups
    and concepts.
    """
    writer = writer_named(format)
    if (inverses or uneskos) and not writer.holds_any_statement:
        able = ", ".join(other.name for other in WRITERS if other.holds_any_statement)
        raise InvalidInputError(f"Inverse and UNESKOS statements cannot be added to {format}. Use one of: {able}.")
    with bulk_allocation():
        statements = with_additions(thesaurus, inverses=inverses, uneskos=uneskos)
        return writer.write(
            Export(thesaurus, statements, _leading_language(thesaurus, language), Spelling.of(thesaurus))
        )


def writer_named(name: str) -> Writer:
    for writer in WRITERS:
        if writer.name == name:
            return writer
    names = ", ".join(writer.name for writer in WRITERS)
    raise InvalidInputError(f"There is no export format named {name[:40]!r}. The formats are: {names}.")


def _leading_language(thesaurus: Thesaurus, asked: str | None) -> str:
    """The tag, as the labels have it, that is nearest to the one asked for; else the one with most labels."""
    counts = thesaurus._summary.label_counts
    wanted = language_tags.checked(asked)
    if wanted and wanted in counts:
        return wanted
    fitting = [tag for tag in counts if not wanted or language_tags.primary(tag) == language_tags.primary(wanted)]
    if wanted and not fitting and "" not in counts:
        raise InvalidInputError(f"The thesaurus has no labels in {wanted}. It has: {', '.join(counts)}.")
    return max(fitting, key=lambda tag: (tag == thesaurus._default_language != "", counts[tag]), default="")
