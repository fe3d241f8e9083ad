import asyncio
import subprocess
import sys
import threading

import pytest

from tests.harness import DEMO, serving
from usefor import AuthenticationError, InvalidInputError, LimitError, NotFoundError, UnavailableError
from usefor_client import AsyncClient, Client, _requests
from usefor_proto.methods import methods
from usefor_proto.v1.catalog_pb2 import ImportThesaurusRequest
from usefor_proto.v1.normalize_pb2 import NormalizeRequest
from usefor_server.listening import listen
from usefor_server.server import Server

DOCUMENTS = ["hematíes", ("7", "cáncer"), NormalizeRequest(text="x", language="?"), *["agua"] * 250]


@pytest.fixture(scope="module")
def client(server):
    with server.client() as client:
        yield client


def check_bulk(answers):
    assert [(a.document_id, a.normalized_text, a.error.status) for a in answers[:3]] == [
        ("", "eritrocitos", ""),
        ("7", "neoplasmas malignos", ""),
        ("", "", "INVALID_ARGUMENT"),
    ]
    assert len(answers) == len(DOCUMENTS)


def test_the_blocking_client(server):
    with Client(server.grpc_address) as client:
        assert "skos:prefLabel" in client.normalize("demo", "agua", rdf_format="turtle").rdf
        assert [thesaurus.name for thesaurus in client.list_thesauri()] == ["demo"]
        assert len(client.get_concept("demo", DEMO + "leucemias", ancestor_depth=2).ancestors) == 2
        assert len(list(client.search_labels("demo", ""))) > 100
        check_bulk(list(client.normalize_many("demo", iter(DOCUMENTS), language="es")))
        with pytest.raises(NotFoundError, match="demo"):
            client.normalize("nope", "agua")
        with pytest.raises(InvalidInputError, match="Use `stream`"):
            client.call("ExportThesaurus", NormalizeRequest())


def test_the_asyncio_client(server):
    async def use():
        async with AsyncClient(server.grpc_address) as client:
            answers = await asyncio.gather(*(client.normalize("demo", text) for text in ("hematíes", "headaches")))
            assert [answer.normalized_text for answer in answers] == ["eritrocitos", "cephalalgia"]
            assert len([match async for match in client.search_labels("demo", "")]) > 100
            assert (await client.get_concept("demo", DEMO + "agua", language="ca")).concept.pref_label == "aigua"
            check_bulk([answer async for answer in client.normalize_many("demo", DOCUMENTS, language="es")])
            with pytest.raises(NotFoundError):
                await client.normalize("nope", "agua")

    asyncio.run(use())


def test_the_two_clients_have_the_same_methods():
    blocking, awaited = ({name for name in vars(kind) if not name.startswith("_")} for kind in (Client, AsyncClient))
    assert blocking == awaited


@pytest.mark.parametrize(
    ("options", "rpc", "others"),
    [
        ("NormalizeOptions", "Normalize", {"text", "only_spans"}),
        ("LookupOptions", "Lookup", {"text"}),
        ("SubjectOptions", "SuggestSubjects", {"text"}),
        ("ExpandOptions", "Expand", {"text"}),
        ("ConceptOptions", "GetConcept", {"uri"}),
        ("SearchOptions", "SearchLabels", {"query", "page_size", "page_token"}),
    ],
)
def test_the_options_are_the_fields_of_the_request(options, rpc, others):
    fields = set(methods()[rpc].request_type.DESCRIPTOR.fields_by_name)
    assert set(getattr(_requests, options).__annotations__) == fields - {"thesaurus", *others}


def test_options_are_taken_as_people_write_them(client):
    assert client.normalize("demo", "cáncer", spans=None, language=None).mentions
    assert not client.normalize("demo", "cáncer", spans=[]).mentions
    assert not client.normalize("demo", "agua", exclude=DEMO + "agua").mentions
    assert "skos:prefLabel" in client.get_concept("demo", DEMO + "agua", rdf_format="turtle").rdf
    assert client.lookup("demo", "agua", language="es", context="half an emoji: \ud83d").candidates
    assert client.normalize("demo", "\ud83d hematíes").normalized_text == "\ufffd eritrocitos"
    found = client.search_labels("demo", "malignos", mode="substring", kinds=["preferred"])
    assert [match.label.text for match in found] == ["neoplasmas malignos"]
    assert [answer.document_id for answer in client.normalize_many("demo", enumerate(["agua"], 7))] == ["7"]


def test_a_requests_own_fields_replace_the_options(client):
    request = NormalizeRequest(text="agua y cáncer", spans=[{"start": 7, "end": 13}])
    (answer,) = client.normalize_many("demo", [request], spans=[(0, 4)], language="es")
    assert [mention.text for mention in answer.mentions] == ["cáncer"]


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda client: client.normalize("demo", "a", lang="es"), "no option 'lang'.*language"),
        (lambda client: client.normalize("demo", "a", rdf_format="xml"), "turtle, rdfxml"),
        (lambda client: client.normalize("demo", "a", spans=[(-1, 1)]), "`spans` cannot be"),
        (lambda client: client.normalize("demo", None), "A text is a string"),
        (lambda client: client.lookup("demo", "a", limit="ten"), "`limit` cannot be 'ten'"),
        (lambda client: list(client.normalize_many("demo", "agua")), "list of texts"),
        (lambda client: list(client.normalize_many("demo", [{"id": 1, "text": "a"}])), r"\(id, text\)"),
        (lambda client: client.call("Lookup", NormalizeRequest()), "takes a LookupRequest"),
        (lambda client: list(client.stream("NormalizeStream", ["agua"])), "takes a NormalizeRequest"),
        (lambda client: Client(tokn="a"), "no option 'tokn'"),
        (lambda client: Client("http://127.0.0.1:1"), "HOST:PORT"),
        (lambda client: Client(ca_cert=__file__), "PEM"),
    ],
)
def test_a_mistake_is_explained(client, mistake, words):
    with pytest.raises(InvalidInputError, match=words):
        mistake(client)


def test_a_token_that_no_header_can_carry_is_refused():
    with pytest.raises(AuthenticationError, match="token"):
        Client(token="uf_a\nb")


@pytest.mark.parametrize("option", ["client_cert", "client_key"])
def test_half_of_a_key_pair_is_an_error_and_not_a_crash(server, option):
    """In a process of its own, since gRPC aborts."""
    script = f"from usefor_client import Client; Client({server.grpc_address!r}, {option}={__file__!r}).list_thesauri()"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert (done.returncode, "both a certificate and its key" in done.stderr) == (1, True)


def test_one_request_is_a_stream_too(client):
    (answer,) = client.stream("NormalizeStream", NormalizeRequest(thesaurus="demo", text="hematíes"))
    assert answer.normalized_text == "eritrocitos"


def test_an_error_in_the_callers_own_requests_reaches_the_caller(services, server):
    def failing(request):
        yield request
        raise KeyError("the caller's")

    async def failing_later(request):
        yield request
        raise KeyError("the caller's")

    async def use(source):
        async with AsyncClient(server.grpc_address) as client:
            return [answer async for answer in client.stream("NormalizeStream", source(NormalizeRequest()))]

    half_a_file = ImportThesaurusRequest(thesaurus="half", content=b"Term\napples\n", format="csv", language="en")
    with server.client(token=services.administrator_token()) as client, pytest.raises(KeyError):
        client.call("ImportThesaurus", failing(half_a_file))
    for source in (failing, failing_later):
        with pytest.raises(KeyError):
            asyncio.run(use(source))
    assert [thesaurus.name for thesaurus in services.ListThesauri().thesauri] == ["demo"]


def test_the_answers_before_a_failure_are_given(server, client):
    documents, answers = ["agua"] * 50 + ["x" * 200_000], []

    async def use():
        async with AsyncClient(server.grpc_address) as client:
            async for answer in client.normalize_many("demo", documents):
                answers.append(answer)

    for run in (lambda: answers.extend(client.normalize_many("demo", documents)), lambda: asyncio.run(use())):
        answers.clear()
        with pytest.raises(LimitError, match="max_request_bytes"):
            run()
        assert len(answers) == 50


def test_a_call_is_retried_until_the_server_is_back(services):
    with serving(services) as server:
        address = server.grpc_address
    with Client(address, retries=0) as client, pytest.raises(UnavailableError, match=address):
        client.list_thesauri()

    returning = Server(services.app, int(address.rpartition(":")[2]), listen("127.0.0.1", 0, ""))
    starter = threading.Timer(0.2, returning.__enter__)
    starter.start()
    try:
        with Client(address) as client:
            assert len(list(client.normalize_many("demo", ["agua"] * 3))) == 3
    finally:
        starter.join()
        returning.__exit__(None, None, None)
