import gzip
import json
import shutil
import socket
from urllib.parse import urlsplit

import pytest
from openapi_spec_validator import validate

from tests.harness import DEMO, Services, serving
from tests.samples import PREFIXES
from usefor_server.doors.proto_comments import comment_on
from usefor_server.json_mapping import to_dict
from usefor_server.services.operations import operations

REQUEST = {"thesaurus": "demo", "text": "cáncer en estudiantes", "language": "es"}
TURTLE = (PREFIXES + ':a a skos:Concept ; skos:prefLabel "apples"@en .').encode()


@pytest.mark.parametrize(
    ("path", "rpc"),
    [
        ("normalize", "Normalize"),
        ("lookup", "Lookup"),
        ("expand", "Expand"),
        ("suggest-subjects", "SuggestSubjects"),
        ("suggest_subjects", "SuggestSubjects"),
        ("subjects", "SuggestSubjects"),
    ],
)
def test_post_and_get_give_the_answer_of_the_rpc(site, http, path, rpc):
    expected = to_dict(getattr(site.services, rpc)(**REQUEST))
    assert DEMO in json.dumps(expected)
    assert http.post(f"/api/v1/{path}", json=REQUEST).json() == expected
    assert http.get(f"/api/v1/{path}", params=REQUEST).json() == expected


def test_parameters_carry_lists_booleans_enums_and_numbers(http):
    query = "thesaurus=demo&query=tele&kinds=preferred&kinds=hidden&include_deprecated=True&page_size=1&language=es"
    assert len(http.get(f"/api/v1/search-labels?{query}").json()["matches"]) == 1
    assert not http.get("/api/v1/search-labels?thesaurus=demo&query=telegraf&include_deprecated=0").json()["matches"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_body_is_plain_text_or_json_whatever_curl_calls_it(http, encoding):
    text, form = {"Content-Type": "text/plain"}, {"Content-Type": "application/x-www-form-urlencoded"}
    answers = [
        http.post("/api/v1/normalize?thesaurus=demo", content=REQUEST["text"].encode(encoding), headers=text),
        http.post("/api/v1/normalize", content=json.dumps(REQUEST).encode(encoding), headers=form),
    ]
    assert {answer.json()["normalized_text"] for answer in answers} == {"neoplasmas malignos en alumnos"}


@pytest.mark.parametrize("encoding", ["iso-8859-2", "utf-8"])
def test_plain_text_is_read_in_the_charset_that_it_declares_unless_it_is_unicode(http, encoding):
    headers = {"Content-Type": "text/plain; charset=ISO-8859-2"}
    answer = http.post("/api/v1/normalize?thesaurus=demo", content="Łódź".encode(encoding), headers=headers)
    assert answer.json()["normalized_text"] == "Łódź"


@pytest.mark.parametrize(
    ("verb", "path", "body", "code", "words"),
    [
        ("POST", "normalize", b"{", 400, "Not valid JSON"),
        ("POST", "normalize", b"[" * 100_000, 400, "Not valid JSON"),
        ("POST", "normalize", b"\xff\xfe\xfd", 400, "Not valid JSON"),
        ("POST", "normalize", b"thesaurus=demo&text=a", 400, "in the query string"),
        ("POST", "normalize?thesaurus=demo", b"agua", 400, "text/plain"),
        ("POST", "normalize", b'{"txt": "a"}', 400, "no field 'txt'"),
        ("POST", "normalize", rb'{"\ud800": "a"}', 400, "no field"),
        ("POST", "normalize", b'{"thesaurus": "nope"}', 404, "no thesaurus named"),
        ("GET", "normalize?text=%E1", b"", 400, "UTF-8"),
        ("GET", "normalize?typos=maybe", b"", 400, "true or false"),
        ("GET", "normalize?spans=1", b"", 400, "in the body"),
        ("GET", "lookup?limit=-1", b"", 400, "limit"),
        ("GET", "normalise", b"", 404, "Did you mean normalize?"),
        ("GET", "remove-thesaurus?thesaurus=demo", b"", 405, "takes POST"),
        ("POST", "remove-thesaurus", b'{"thesaurus": "demo"}', 401, "needs a token"),
        ("GET", "export-thesaurus?thesaurus=demo&format=doc", b"", 400, "no export format"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_faults_are_json_with_a_fitting_status(http, verb, path, body, code, words):
    response = http.request(verb, f"/api/v1/{path}", content=body)
    assert response.status_code == code
    assert words in response.json()["error"]["message"]


def test_a_stream_is_json_lines_and_goes_on_after_a_bad_one(http):
    lines = '{"text": "cáncer"}\r\n\n{oops\n{"document_id": "c", "language": "xx"}\n'
    lines += '{"document_id": "d", "no": 1}\n{"text": "sida"}'
    response = http.post("/api/v1/normalize-stream?thesaurus=demo&language=es", content=lines)
    first, broken, refused, unknown, last = map(json.loads, response.text.splitlines())
    assert response.headers["content-type"] == "application/x-ndjson"
    assert [first["concepts"][0]["uri"], last["concepts"][0]["uri"]] == [DEMO + "neoplasmas-malignos", DEMO + "sida"]
    assert broken["error"]["message"].startswith("Line 3:")
    assert [(line["document_id"], line["error"]["status"]) for line in (refused, unknown)] == [
        ("c", "INVALID_ARGUMENT"),
        ("d", "INVALID_ARGUMENT"),
    ]


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("cp1252"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_json_lines_are_read_however_they_were_saved(http, saved):
    response = http.post("/api/v1/normalize-stream?thesaurus=demo", content=saved('{"text": "cáncer"}\n' * 2))
    assert [json.loads(line)["mentions"][0]["text"] for line in response.text.splitlines()] == ["cáncer"] * 2


def test_the_docs_page_shows_the_comments(http):
    assert "Keep to <code>spans</code> even if" in http.get("/api/docs").text


def test_files_go_up_raw_or_in_a_form_and_come_down_plain(services, server):
    with server.http(services.administrator_token()) as http:
        path = "/api/v1/import-thesaurus"
        table = {"thesaurus": "table", "language": "en", "file_name": "t.csv", "columns.Word": "prefLabel"}
        answers = [
            http.post(path, params={"thesaurus": "año"}, content=iter([TURTLE[:50], TURTLE[50:]])),
            http.post(path, data={"thesaurus": "form"}, files={"file": ("a.ttl.gz", gzip.compress(TURTLE))}),
            http.post(path, params=table, content=b"Word,Colour\npears,green\n"),
        ]
        assert [answer.json()["thesaurus"]["concept_count"] for answer in answers] == [1, 1, 1]
        download = http.get("/api/v1/export-thesaurus", params={"thesaurus": "año", "format": "ntriples"})
        assert download.content == services.ExportThesaurus(thesaurus="año", format="ntriples")[0].content
        assert download.headers["content-disposition"] == "attachment; filename*=UTF-8''a%C3%B1o-1.nt"
        assert "?thesaurus=NAME" in http.post(path, content=TURTLE).json()["error"]["message"]
        assert "?repository=NAME" in http.post("/api/v1/import-records", content=b"<a/>").json()["error"]["message"]
        assert http.post(path, content=b"x", headers={"Content-Type": "multipart/form-data"}).status_code == 400


def test_an_upload_without_a_token_is_refused_before_it_is_sent(site):
    with socket.create_connection(("127.0.0.1", urlsplit(site.http_url).port), timeout=30) as connection:
        head = (
            "POST /api/v1/import-thesaurus?thesaurus=x HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99999999\r\n\r\n"
        )
        connection.sendall(head.encode())
        assert connection.recv(100).startswith(b"HTTP/1.1 401")


def test_the_limits_and_metrics_are_those_of_the_service_layer(tmp_path):
    services = Services(tmp_path, max_request_bytes=100, max_file_bytes=1_000)
    with serving(services) as server, server.http(services.administrator_token()) as http:
        assert http.post("/api/v1/normalize", json={"text": "a" * 100}).status_code == 413
        assert http.post("/api/v1/normalize-stream", content=gzip.compress(b"\n" * 5_000)).status_code == 413
        assert http.post("/api/v1/import-thesaurus?thesaurus=a", content=TURTLE).status_code == 200
        assert http.post("/api/v1/import-thesaurus?thesaurus=a", content=TURTLE * 3).status_code == 413
        assert 'usefor_calls_total{rpc="ImportThesaurus",status="OK"} 1' in http.get("/metrics").text


def test_only_reading_is_open_to_pages_elsewhere(http):
    assert http.options("/api/v1/normalize").headers["access-control-allow-origin"] == "*"
    assert "access-control-allow-origin" not in http.options("/api/v1/sign-in").headers


def test_openapi_is_valid_and_describes_every_rpc(http):
    document = http.get("/api/openapi.json").json()
    validate(document)
    posts = [verbs["post"] for verbs in document["paths"].values()]
    assert {post["operationId"] for post in posts} == set(operations())
    assert all(post["description"] and "buf:" not in post["description"] for post in posts)


def test_an_upload_requires_only_the_name_of_what_it_is_for(http):
    paths = http.get("/api/openapi.json").json()["paths"]
    for name, required in [("import-thesaurus", "thesaurus"), ("import-records", "repository")]:
        parameters = paths[f"/api/v1/{name}"]["post"]["parameters"]
        assert [parameter["name"] for parameter in parameters if parameter["required"]] == [required]


def test_comments_are_those_that_protoc_finds(tmp_path):
    from google.protobuf.descriptor_pb2 import FileDescriptorSet
    from grpc_tools import protoc

    import usefor_proto

    root, out = usefor_proto.__path__[0].removesuffix("usefor_proto"), tmp_path / "set"
    names = [f"usefor_proto/v1/{name}.proto" for name in ("changes", "concepts", "review", "learning")]
    assert not protoc.main(["", f"-I{root}", "--include_source_info", f"-o{out}", *names])
    compared = 0
    for file in FileDescriptorSet.FromString(out.read_bytes()).file:
        for place in file.source_code_info.location:
            if len(place.path) == 4 and place.path[::2] == [4, 2]:
                message = file.message_type[place.path[1]]
                name = f"usefor.v1.{message.name}.{message.field[place.path[3]].name}"
                assert comment_on(name).split() == place.leading_comments.split(), name
                compared += 1
    assert compared > 100


@pytest.mark.slow
def test_the_docs_page_sends_a_request_and_needs_no_other_host(site):
    from playwright.sync_api import expect, sync_playwright

    if not (path := shutil.which("chromium")):
        pytest.skip("needs Chromium")
    flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path, args=flags) as browser:
        page, fetched = browser.new_page(), []
        page.on("request", lambda request: fetched.append(request.url))
        page.goto(f"{site.http_url}/api")
        section = page.locator("#Normalize")
        section.locator("summary").click()
        section.locator("textarea").fill(json.dumps(REQUEST))
        section.locator("button").click()
        expect(section.locator("pre")).to_contain_text("neoplasmas malignos en alumnos")
    assert all(url.startswith(site.http_url) for url in fetched)
