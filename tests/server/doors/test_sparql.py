import select
import socket
import subprocess
import sys
from dataclasses import replace

import pytest
from rdflib import SKOS, Graph, URIRef
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from SPARQLWrapper import CSV, JSON, POST, POSTDIRECTLY, RDFXML, XML, SPARQLWrapper

from tests.harness import DEMO
from usefor import DeadlineError, LimitError
from usefor._checkpoint import watching
from usefor_server.services import sparql

SELECT = 'SELECT ?c { ?c skos:altLabel "cáncer"@es }'
CANCER = DEMO + "neoplasmas-malignos"
PRODUCT = "{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"
ENDLESS = f"SELECT (COUNT(*) AS ?n) {PRODUCT}"


@pytest.fixture
def listener():
    """A port of the test's own, to which nothing may connect."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"http://127.0.0.1:{server.getsockname()[1]}/"
        assert not select.select([server], [], [], 0)[0], "something connected"


def wrapper(site, query, result):
    client = SPARQLWrapper(f"{site.http_url}/sparql/demo", returnFormat=result)
    client.setQuery(query)
    return client


def test_sparqlwrapper_gets_each_format_by_each_method(site):
    assert wrapper(site, SELECT, JSON).queryAndConvert()["results"]["bindings"][0]["c"]["value"] == CANCER
    assert wrapper(site, "ASK { ?c a skos:Concept }", JSON).queryAndConvert()["boolean"] is True
    form, direct = wrapper(site, SELECT, XML), wrapper(site, SELECT, CSV)
    form.setMethod(POST)
    direct.setMethod(POST)
    direct.setRequestMethod(POSTDIRECTLY)
    assert form.queryAndConvert().getElementsByTagName("uri")[0].firstChild.data == CANCER
    assert direct.queryAndConvert().decode().split() == ["c", CANCER]
    assert len(wrapper(site, f"DESCRIBE <{CANCER}>", RDFXML).queryAndConvert()) > 10


def test_rdflib_uses_it_as_a_store(site):
    graph = Graph(SPARQLStore(f"{site.http_url}/sparql/demo"), identifier=URIRef("urn:x-rdflib:default"))
    assert graph.value(URIRef(CANCER), SKOS.broader) == URIRef(DEMO + "neoplasmas")


def test_without_a_query_it_describes_itself(http):
    assert "sparql-service-description#endpoint" in http.get("/sparql/demo").text
    assert "<form" in http.get("/sparql/demo", headers={"Accept": "text/html"}).text


def test_a_new_version_is_queried_with_its_named_graphs(services):
    query = "SELECT ?g ?label { ?c skos:prefLabel ?label GRAPH ?g { ?c a skos:Concept } }"
    assert services.QuerySparql(thesaurus="demo", query=query, results_format=3).result.split() == ["g,label"]
    services.import_turtle("demo", ':g { :a a skos:Concept ; skos:prefLabel "apples"@en }', format="trig")
    answer = services.QuerySparql(thesaurus="demo", query=query, results_format=3)
    assert (answer.version, answer.result.split()[1:]) == (2, ["http://example.org/g,apples"])


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { SERVICE <URL> { ?s ?p ?o } }",
        "ASK { sErViCe silent <URL> { ?s ?p ?o } }",
        "ASK { SERVICESILENT<URL>{ ?s ?p ?o } }",
        "ASK { OPTIONAL { ?s ?p trueSERVICE<URL>{ ?a ?b ?c } } }",
        "PREFIX : <URL> ASK { SERVICE:x { ?s ?p ?o } }",
        "PREFIX SERVICE: <a:b> PREFIX : <URL> ASK { SERVICE:x { ?s ?p ?o } }",
        "ASK { FILTER(1<2)SERVICE#>\n<URL> { ?s ?p ?o } }",
        "ASK { # ' \n SERVICE <URL> { ?s ?p ?o } # ' \n }",
        r"ASK { \u0053ERVICE <URL> { ?s ?p ?o } }",
        "ASK { BIND(<URL> AS ?u) FILTER EXISTS { SERVICE ?u { ?s ?p ?o } } }",
        "SELECT * FROM <URL> { ?s ?p ?o }",
        "SELECT*FROMNAMED<URL>{ GRAPH ?g { ?s ?p ?o } }",
        "LOAD <URL>",
        "INSERT DATA { <URL> a skos:Concept }",
        "DELETE WHERE { ?s ?p ?o }",
    ],
)
def test_nothing_reaches_out_or_writes(http, listener, query):
    query = query.replace("URL", listener)
    assert http.post("/sparql/demo", data={"query": query}).status_code == 400
    assert http.post("/sparql/demo", data={"update": query}).status_code == 400


def test_the_words_themselves_are_allowed(http):
    query = """PREFIX service: <http://a/from#> # SERVICE
        SELECT ?service { BIND("SERVICE <x> from LOAD" AS ?service) OPTIONAL { ?from service:from ?SERVICE } }"""
    assert "SERVICE <x> from LOAD" in http.get("/sparql/demo", params={"query": query, "format": "csv"}).text


def test_a_confined_process_cannot_connect_even_if_a_query_gets_through(listener):
    script = f"""if True:
        import pyoxigraph
        from usefor_server.sparql.worker import confine
        confine()
        try:
            list(pyoxigraph.Store().query("SELECT * {{ SERVICE <{listener}> {{ ?s ?p ?o }} }}"))
        except (OSError, RuntimeError) as error:
            print(error)"""
    assert "Too many open files" in subprocess.check_output([sys.executable, "-c", script], text=True, timeout=60)


@pytest.mark.parametrize(
    ("request_", "code", "words"),
    [
        ({"data": {"query": "SELECT * { ?s ?p }"}}, 400, "not valid SPARQL 1.1: error at 1:"),
        ({"data": {"query": "ASK { ?s foo:p ?o }"}}, 400, "Prefix not found.\n"),
        ({"data": {"query": "ASK { SERVICE ?u {} }"}}, 400, "SERVICE is refused"),
        ({"data": {"query": "CLEAR ALL"}}, 400, "only reads"),
        ({"data": {"query": " "}}, 400, "empty"),
        ({"data": {"query": "ASK {}", "default-graph-uri": "a:b"}}, 400, "always this thesaurus"),
        ({"data": {"query": ["ASK {}", "ASK {}"]}}, 400, "several"),
        ({"data": {"query": "ASK {}", "timeout": "nan"}}, 400, "number of seconds"),
        ({"data": {"query": "ASK {}" + " " * 200_000}}, 413, "limit"),
        ({"data": {"query": "ASK {}"}, "headers": {"Accept": "image/png"}}, 406, "text/csv"),
        ({"json": {"query": "ASK {}"}}, 415, "application/sparql-query"),
        ({"data": {"query": "ASK " + "{" * 50_000 + "}" * 50_000}}, 413, "nested too deeply"),
        ({"data": {"query": ENDLESS, "timeout": "0.2"}}, 504, "time limit of 0.2 s"),
    ],
)
def test_faults_are_plain_text(http, request_, code, words):
    response = http.post("/sparql/demo", **request_)
    assert response.status_code == code
    assert words in response.text


@pytest.mark.parametrize(
    ("query", "limit", "words"),
    [
        (f"SELECT * {PRODUCT}", {"result_bytes": 10_000}, "larger than the limit"),
        (f"CONSTRUCT {{ [] ?b ?l }} {PRODUCT}", {"result_bytes": 10_000}, "larger than the limit"),
        pytest.param(
            f"SELECT * {PRODUCT} ORDER BY ?l",
            {"memory_bytes": 2**25},
            "32 MiB of memory",
            marks=pytest.mark.skipif(sys.platform != "linux", reason="only Linux keeps the limit"),
        ),
    ],
)
def test_limits_stop_a_query_and_the_next_is_answered(site, monkeypatch, query, limit, words):
    monkeypatch.setattr(sparql, "LIMITS", replace(sparql.LIMITS, **limit))
    with pytest.raises(LimitError, match=words):
        site.services.QuerySparql(thesaurus="demo", query=query)
    assert CANCER in site.services.QuerySparql(thesaurus="demo", query=SELECT).result


def test_the_process_of_an_abandoned_query_is_killed(site):
    def leave(*_):
        raise DeadlineError("left")

    site.services.QuerySparql(thesaurus="demo", query=SELECT)
    process = sparql._pool()._idle[-1]._process
    with watching(leave), pytest.raises(DeadlineError, match="left"):
        site.services.QuerySparql(thesaurus="demo", query=ENDLESS)
    assert process.poll() is not None
