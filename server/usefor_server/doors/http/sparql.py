"""/sparql/NAME: the query operation of the SPARQL 1.1 Protocol."""

from urllib.parse import quote

from starlette.responses import Response
from starlette.routing import BaseRoute

from usefor import InvalidInputError
from usefor._formats.decoding import decode_text
from usefor._model.vocabulary import PREFIXES
from usefor_proto.v1 import linked_data_pb2 as pb
from usefor_server.application import Application
from usefor_server.doors.http.adapter import Door, HttpError, Question
from usefor_server.doors.http.negotiation import HTML, RDF_FORMATS, negotiated, not_acceptable, preferred, wishes
from usefor_server.doors.http.protocol_pages import page
from usefor_server.services.conversion import rdf_syntax
from usefor_server.sparql.graphs import written

_RESULTS_FORMATS = {
    "application/sparql-results+json": pb.SPARQL_RESULTS_FORMAT_JSON,
    "application/sparql-results+xml": pb.SPARQL_RESULTS_FORMAT_XML,
    "text/csv": pb.SPARQL_RESULTS_FORMAT_CSV,
    "text/tab-separated-values": pb.SPARQL_RESULTS_FORMAT_TSV,
    "application/json": pb.SPARQL_RESULTS_FORMAT_JSON,
    "application/xml": pb.SPARQL_RESULTS_FORMAT_XML,
}
_DIRECT, _FORM = "application/sparql-query", "application/x-www-form-urlencoded"
_SD = "http://www.w3.org/ns/sparql-service-description#"
_ABILITIES = (
    f"<{PREFIXES['rdf']}type> <{_SD}Service>",
    f"<{_SD}supportedLanguage> <{_SD}SPARQL11Query>",
    f"<{_SD}feature> <{_SD}UnionDefaultGraph>",
)


def routes(app: Application) -> list[BaseRoute]:
    return [Door().route(path, _endpoint, "GET POST") for path in ("/sparql/{name}", "/sparql/{name}/")]


def _endpoint(question: Question) -> Response:
    if question.request.method != "POST" and not {"query", "update"} & question.query.keys():
        return _description(question)
    query, accept = _query(question), wishes(question)
    # Which of the two is needed is known only once the query is parsed.
    results, graph = preferred(accept, _RESULTS_FORMATS), preferred(accept, RDF_FORMATS)
    if not (results or graph):
        raise not_acceptable(_RESULTS_FORMATS | RDF_FORMATS)
    answer = question.ask(
        "QuerySparql",
        thesaurus=question.path["name"],
        query=query,
        results_format=_RESULTS_FORMATS.get(results or ""),
        rdf_format=RDF_FORMATS.get(graph or ""),
        timeout_seconds=question.number("timeout"),
    )
    headers = {"Vary": "Accept", "Content-Security-Policy": "default-src 'none'"}
    return Response(answer.result, headers=headers, media_type=answer.media_type)


def _query(question: Question) -> str:
    parameters = question.parameters
    if "update" in parameters or question.media_type == "application/sparql-update":
        raise InvalidInputError("Updates, LOAD among them, are refused: this endpoint only reads.")
    if any([*parameters.getlist("default-graph-uri"), *parameters.getlist("named-graph-uri")]):
        raise InvalidInputError(
            "The dataset is always this thesaurus. Leave out default-graph-uri and named-graph-uri."
        )
    if question.media_type == _DIRECT and question.body:
        return decode_text(question.body, "The query")[0]
    if question.body and question.media_type != _FORM:
        raise HttpError(415, f"Post a query as {_DIRECT}, or as the field `query` of {_FORM}.")
    if len(parameters.getlist("query")) > 1:
        raise InvalidInputError("The request has several queries. Send one at a time.")
    return question.required("query")


def _description(question: Question) -> Response:
    thesaurus = question.ask("GetThesaurus", thesaurus=question.path["name"], page_size=1).thesaurus
    media_type = negotiated(question, [*RDF_FORMATS, HTML])
    if media_type == HTML:
        response = page("sparql.html", title=thesaurus.title or thesaurus.name, prefixes=PREFIXES)
    else:
        endpoint = quote(f"{question.site}/sparql/{thesaurus.name}", safe="/:[]%")
        lines = (f"<{endpoint}> {said} .\n".encode() for said in (f"<{_SD}endpoint> <{endpoint}>", *_ABILITIES))
        response = Response(written(lines, rdf_syntax(RDF_FORMATS[media_type])), media_type=media_type)
    response.headers.add_vary_header("Accept")
    return response
