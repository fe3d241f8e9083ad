"""/reconcile/NAME: the Reconciliation Service API 0.2, which OpenRefine speaks."""

from importlib.metadata import version
from statistics import mode
from urllib.parse import quote

from starlette.responses import Response
from starlette.routing import BaseRoute

from usefor import UseforError
from usefor._model.vocabulary import SKOS
from usefor_server.application import Application
from usefor_server.doors.http.adapter import Door, Question, View, json_response
from usefor_server.doors.http.linked_data import concept_page
from usefor_server.doors.http.protocol_pages import page
from usefor_server.doors.http.reconciliation import extension, suggestions
from usefor_server.doors.http.reconciliation.entities import CONCEPT_TYPE, Source, texts_of
from usefor_server.doors.http.reconciliation.matching import MAX_QUERIES, reconcile


def routes(app: Application) -> list[BaseRoute]:
    door = Door(_in_json)
    services: dict[str, View] = {
        "/preview": _preview,
        "/properties": extension.propose_properties,
        "/suggest/entity": suggestions.entities,
        "/suggest/property": suggestions.properties,
        "/suggest/type": suggestions.types,
        "": _endpoint,
        "/": _endpoint,
    }
    bases = ("/reconcile/{name}", "/reconcile/{name}/{language}")
    return [
        *(door.route(base + path, view, "GET POST") for base in bases for path, view in services.items()),
        door.nothing_else("/reconcile/", "A service is at /reconcile/NAME, or /reconcile/NAME/LANGUAGE."),
    ]


def _in_json(error: UseforError, code: int) -> Response:
    return json_response({"status": "error", "message": str(error)}, code)


def _endpoint(question: Question) -> Response:
    source = Source.of(question)
    if "extend" in question.parameters:
        return json_response(extension.extend(source, question.parameters["extend"]))
    if "queries" in question.parameters or question.request.method == "POST":
        return json_response(reconcile(source, question.required("queries")))
    return json_response(_manifest(source))


def _manifest(source: Source) -> dict[str, object]:
    site, name, language = source.question.site, source.thesaurus.name, source.language
    base = "/".join(filter(None, [site, "reconcile", quote(name), language]))
    title = source.thesaurus.title or name
    return {
        "versions": ["0.2"],
        "name": f"{title} ({language})" if language else title,
        "identifierSpace": _namespace(source) or f"{site}/data/{quote(name)}/",
        "schemaSpace": SKOS + "Concept",
        "serviceVersion": version("usefor"),
        "defaultTypes": [CONCEPT_TYPE],
        "batchSize": MAX_QUERIES,
        "view": {"url": concept_page(site, name, "") + "{{id}}"},
        "preview": {"url": base + "/preview?id={{id}}", "width": 420, "height": 220},
        "suggest": {
            kind: {"service_url": base, "service_path": f"/suggest/{kind}"} for kind in ("entity", "property", "type")
        },
        "extend": {"propose_properties": {"service_url": base, "service_path": "/properties"}},
    }


def _namespace(source: Source) -> str:
    """The commonest in a sample of the concepts."""
    uris: list[str] = [match.concept.uri for match in source.ask("SearchLabels").matches]
    return mode([uri[: max(map(uri.rfind, "/#:")) + 1] for uri in uris] or [""])


def _preview(question: Question) -> Response:
    source = Source.of(question)
    concept = source.ask("GetConcept", uri=question.required("id")).concept
    rows = {
        "Used for": texts_of(concept, "altLabel"),
        "Broader": [broader.pref_label for broader in concept.broader],
        "Narrower": [narrower.pref_label for narrower in concept.narrower],
        "Related": [related.pref_label for related in concept.related],
        "Replaced by": [successor.pref_label for successor in concept.replaced_by],
    }
    notes = [*texts_of(concept, "definition"), *texts_of(concept, "scopeNote")]
    link = concept_page(question.site, source.thesaurus.name, concept.uri)
    return page("preview.html", concept=concept, link=link, notes=notes, rows=rows)
