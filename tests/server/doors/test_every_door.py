"""The same requests through every door, each with a client that its users would have."""

import json
from contextlib import contextmanager
from dataclasses import dataclass
from urllib.parse import parse_qs, urlsplit

import pytest
import spacy
import zeep
from annif_client import AnnifClient
from lxml import html
from rdflib import SKOS, Graph, Literal, URIRef
from skosmos_client import SkosmosClient

from tests.harness import DEMO, Command, Services, serving
from tests.server.doors.jade import action, jade_platform
from tests.server.doors.mcp_client import over_http, over_stdio
from tests.server.web.visitors import PASSWORD, Visitor
from usefor import NotFoundError
from usefor_proto.v1.agent_service_pb2 import ConverseRequest

TERMS = {
    ("cáncer", "es"): {DEMO + "neoplasmas-malignos"},
    ("heart attack", "en"): {DEMO + "infarto"},
    ("mal de cap", "ca"): {DEMO + "cefaleas"},
    ("zzyzx", "en"): set(),
}
TEXTS = TERMS | {
    ('El "Cáncer" & <b>los dolores de cabeza</b>', "es"): {DEMO + "neoplasmas-malignos", DEMO + "cefaleas"}
}


class RefusedError(Exception):
    """With what the door said."""


def checked(response):
    if response.status_code != 200:
        raise RefusedError(response.status_code, response.text)
    return response


def informed(performative, content):
    if performative != "inform":
        raise RefusedError(performative, content)
    graph = Graph().parse(data=content, format="xml")
    return graph.objects(None, URIRef("urn:usefor:v1#concepts") / URIRef("urn:usefor:v1#uri"))


def tool_result(result):
    if result.is_error:
        raise RefusedError(result.content[0].text)
    return [concept["uri"] for concept in result.structured_content["concepts"]]


@dataclass
class Doors:
    """Each method is a door. It yields a function from a thesaurus, a text and a language to the URIs found."""

    site: object
    token: str | None
    monkeypatch: pytest.MonkeyPatch

    def _url_with_token(self):
        return self.site.http_url.replace("://", f"://token:{self.token}@") if self.token else self.site.http_url

    def grpc(self):
        with self.site.client(token=self.token) as client:
            yield lambda name, text, language: [c.uri for c in client.normalize(name, text, language=language).concepts]

    def command(self):
        def find(name, text, language):
            flags = ["--server", self.site.grpc_address, *(["--token", self.token] if self.token else [])]
            done = Command(self.site.data_dir).run("normalize", "-t", name, "-l", language, "-f", "json", text, *flags)
            if done.returncode:
                raise RefusedError(done.stderr)
            return [concept["uri"] for concept in json.loads(done.stdout)["concepts"]]

        yield find

    def rest(self):
        def find(name, text, language):
            answer = http.post("/api/v1/normalize", json={"thesaurus": name, "text": text, "language": language})
            return [concept["uri"] for concept in checked(answer).json()["concepts"]]

        with self.site.http(self.token) as http:
            yield find

    def linked_data(self):
        def find(name, text, language):
            turtle = checked(http.get(f"/data/{name}", headers={"Accept": "text/turtle"})).text
            return Graph().parse(data=turtle, format="turtle").subjects(SKOS.altLabel, Literal(text, language))

        with self.site.http(self.token) as http:
            yield find

    def sparql(self):
        def find(name, text, language):
            query = f"SELECT ?uri {{ ?uri <{SKOS.altLabel}> {Literal(text, language).n3()} }}"
            answer = checked(http.get(f"/sparql/{name}", params={"query": query})).json()
            return [row["uri"]["value"] for row in answer["results"]["bindings"]]

        with self.site.http(self.token) as http:
            yield find

    def reconciliation(self):
        def find(name, text, language):
            answer = http.post(f"/reconcile/{name}/{language}", data={"queries": json.dumps({"q": {"query": text}})})
            return [candidate["id"] for candidate in checked(answer).json()["q"]["result"] if candidate["match"]]

        with self.site.http(self.token) as http:
            yield find

    def annif(self):
        annif = AnnifClient(api_base=f"{self._url_with_token()}/annif/v1/")
        yield lambda name, text, language: [subject["uri"] for subject in annif.suggest(f"{name}-{language}", text)]

    def skosmos(self):
        skosmos = SkosmosClient(api_base=f"{self._url_with_token()}/skosmos/rest/v1/")
        yield lambda name, text, language: [found["uri"] for found in skosmos.search(text, language, vocabs=name)]

    def web(self):
        def find(name, text, language):
            page = checked(visitor.get(f"/t/{name}/search", q=text, terms=language).response)
            links = html.fromstring(page.text).xpath("//*[@id='content']//a[contains(@href, '/concept?')]/@href")
            return [parse_qs(urlsplit(link).query)["uri"][0] for link in links]

        with self.site.http(follow_redirects=True) as http:
            visitor = Visitor(http, "en")
            if self.token:
                visitor.get("/sign-in").submit("Sign in", name="reader", password=PASSWORD)
            yield find

    def fipa_http(self):
        def find(name, text, language):
            content = action("normalize", thesaurus=name, text=text, language=language)
            message = self.site.jade.message(content, more=f":X-token {self.token}" if self.token else "")
            last = self.site.jade.converse(self.site, message, "UTF-8")[-1]
            return informed(last.performative, last.content)

        yield find

    def fipa_stream(self):
        def find(name, text, language):
            message = self.site.jade.message(action("normalize", thesaurus=name, text=text, language=language))
            *_, last = client.stream("Converse", [ConverseRequest(message=message)])
            return informed(last.performative, last.content)

        with self.site.client(token=self.token) as client:
            yield find

    def soap(self):
        client = zeep.Client(f"{self.site.http_url}/soap?wsdl")
        client.transport.session.headers.update({"Authorization": f"Bearer {self.token}"} if self.token else {})
        normalize = client.service.Normalize
        yield lambda name, text, language: [
            concept.uri for concept in normalize(thesaurus=name, text=text, language=language).concepts
        ]

    def _mcp(self, session):
        with session as mcp:
            yield lambda name, text, language: tool_result(
                mcp.call("normalize", thesaurus=name, text=text, language=language)
            )

    def mcp_http(self):
        yield from self._mcp(over_http(self.site, self.token))

    def mcp_stdio(self):
        flags = ["--server", self.site.grpc_address, *(["--token", self.token] if self.token else [])]
        yield from self._mcp(over_stdio(self.site.data_dir, *flags))

    def spacy(self):
        def find(name, text, language):
            nlp = spacy.blank("xx")
            nlp.add_pipe("usefor", config={"thesaurus": name, "language": language, "server": self.site.grpc_address})
            doc = nlp(text)
            return [span.kb_id_ for span in doc.spans["usefor"]]

        self.monkeypatch.setenv("USEFOR_TOKEN", self.token or "")
        yield find


DOORS = [name for name, member in vars(Doors).items() if callable(member) and not name.startswith("_")]
FOR_TERMS_ONLY = ("linked_data", "sparql", "reconciliation", "skosmos", "web")
IN_PROCESSES = ("command", "mcp_stdio")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with jade_platform() as jade:
        services = Services(tmp_path_factory.mktemp("doors"), fipa_reply_addresses=(jade.address,))
        services.import_demo()
        services.import_demo("vault", private=True)
        with serving(services) as running:
            running.jade, running.data_dir = jade, services.data_dir
            running.reader = services.user("reader", "reader", "vault", password=PASSWORD).token
            yield running


@pytest.fixture
def open_door(site, monkeypatch):
    def opened(door, token=None):
        return contextmanager(getattr(Doors(site, token, monkeypatch), door))()

    return opened


@pytest.mark.parametrize("door", DOORS)
def test_every_door_gives_the_same_concepts(open_door, door):
    expected = TERMS if door in FOR_TERMS_ONLY else TEXTS
    with open_door(door) as find:
        found = {request: set(map(str, find("demo", *request))) for request in expected}
    assert found == expected


@pytest.mark.parametrize("door", [pytest.param(d, marks=[pytest.mark.slow] * (d in IN_PROCESSES)) for d in DOORS])
def test_through_every_door_a_private_thesaurus_is_like_one_that_is_not_there(site, open_door, door):
    request, refusals = ("cáncer", "es"), {}
    with open_door(door) as find:
        for name in ("vault", "nowhere"):
            with pytest.raises((RefusedError, NotFoundError, zeep.exceptions.Fault, ValueError, OSError)) as raised:
                find(name, *request)
            refusals[name] = str(raised.value)
    assert refusals["vault"].replace("vault", "nowhere") == refusals["nowhere"]
    with open_door(door, site.reader) as find:
        assert set(map(str, find("vault", *request))) == TERMS[request]
