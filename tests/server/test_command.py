import functools
import gzip
import http.server
import json
import threading

import pytest
import rdflib
from google.protobuf.json_format import MessageToDict

from tests.harness import DEMO, Command
from usefor_server import demo
from usefor_server.json_mapping import to_dict, to_json


def test_import_reports_and_a_second_import_changes_nothing(tmp_path):
    usefor = Command(tmp_path / "data")
    (path := tmp_path / "thesaurus").write_bytes(demo.THESAURUS.read_bytes() + b':agua skos:broader "Water policy" .')
    done = usefor.run("import", path, "--name", "t")
    assert "Concepts: 41 (1 deprecated)" in done.stdout
    assert "dangling-link (1)" in done.stderr
    assert usefor.json("import", path, "--name", "t")["unchanged"]
    path.write_bytes(path.read_bytes() + b"\n:broken")
    assert "line" in usefor.error("import", path, "--name", "t")
    (listed,) = usefor.json("list")["thesauri"]
    assert [listed[key] for key in ("name", "version", "concept_count", "languages")] == [
        "t",
        1,
        41,
        ["ca", "en", "es"],
    ]


def test_import_from_a_url_keeps_its_secrets_out_of_the_history(usefor, services):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=demo.THESAURUS.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{site.server_port}"
        assert "Concepts: 41" in usefor(
            "import", f"{url}/thesaurus.ttl?key=secret", "--name", "t", NO_PROXY="127.0.0.1"
        )
        assert "404" in usefor.error("import", f"{url}/missing.ttl", "--name", "t", NO_PROXY="127.0.0.1")
        site.shutdown()
    assert services.ListVersions(thesaurus="t").versions[0].reason == "Imported thesaurus.ttl"


def test_normalize_for_reading_in_json_and_in_rdf(usefor):
    assert "[red]neoplasmas malignos" in usefor("normalize", "-t", "demo", "--lang", "es", "[red]cáncer \x1b[2J")
    answer = usefor.json("normalize", "-t", "demo", "🙂 cáncer")
    assert (answer["document_id"], answer["rdf"], answer["version"], answer["mentions"][0]["start"]) == ("", "", 1, 2)
    graph = rdflib.Graph().parse(data=usefor("normalize", "-t", "demo", "-f", "rdfxml", "cáncer"), format="xml")
    assert (rdflib.URIRef(DEMO + "neoplasmas-malignos"), rdflib.SKOS.broader, None) in graph


def test_a_text_file_keeps_its_offsets(usefor, tmp_path):
    (path := tmp_path / "text.gz").write_bytes(gzip.compress("Sí.\r\nagua\r\npotable".encode("utf-16")))
    (mention,) = usefor.json("normalize", "-t", "demo", "--file", path)["mentions"]
    assert (mention["start"], mention["end"]) == (5, 18)


def test_each_json_line_gets_a_line_and_flags_fill_the_gaps(usefor):
    lines = [
        '\ufeff{"text": "hematíes", "document_id": 1, "subjects": []}',
        "not json",
        '{"text": "red blood cells", "language": "en", "rdf_format": "turtle"}',
        '{"text": "agua", "thesaurus": "nope", "document_id": "x"}',
        '{"text": "\\ud83d agua\u2028"}',
        '{"text": ["agua"]}',
    ]
    output = usefor("normalize", "-t", "demo", "--lang", "es", "--jsonl", "-", stdin="\r\n".join(lines))
    answers = [json.loads(line) for line in output.split("\n") if line]
    assert [answer.get("normalized_text") or answer["error"]["status"] for answer in answers] == [
        *("eritrocitos", "INVALID_ARGUMENT", "erythrocytes", "NOT_FOUND", "\ufffd agua\u2028", "INVALID_ARGUMENT"),
    ]
    assert (answers[0]["document_id"], answers[3]["document_id"]) == ("1", "x")
    assert "skos:prefLabel" in answers[2]["rdf"]


def test_json_lines_name_a_guessed_encoding_and_a_value_of_the_wrong_kind(usefor, tmp_path):
    (tmp_path / "in").write_bytes('{"text": "cáncer"}\n{"text": "agua", "min_score": "x"}'.encode("cp1252"))
    done = usefor.run("normalize", "-t", "demo", "--jsonl", tmp_path / "in")
    assert "neoplasmas malignos" in done.stdout
    assert "is not UTF-8" in done.stderr
    assert 'min_score must be a number, and is "x"' in done.stderr


def test_the_same_commands_work_against_a_server(services, server, tmp_path):
    usefor, remote = Command(tmp_path / "unused"), ["--server", server.grpc_address]
    assert "tokens create" in usefor.error("import", demo.THESAURUS, "--name", "t", *remote)
    usefor(*remote, "import", demo.THESAURUS, "--name", "t", USEFOR_TOKEN=services.administrator_token())
    assert usefor.json("normalize", "-t", "t", "hematíes", *remote)["normalized_text"] == "eritrocitos"
    assert "eritròcits" in usefor("export", "-t", "t", *remote)
    assert not (tmp_path / "unused").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["normalize", "-t", "nope", "agua"], "The thesauri are: demo"),
        (["import", "missing.ttl", "--name", "t"], "Cannot read missing.ttl"),
        (["import", demo.THESAURUS, "--name", "../t"], "cannot name a thesaurus"),
        (["list", "--server", "127.0.0.1:1"], "Cannot reach usefor at 127.0.0.1:1"),
        (["remove", "-t", "demo"], "--yes"),
    ],
)
def test_a_mistake_gets_a_message_and_no_traceback(usefor, arguments, words):
    assert words in usefor.error(*arguments)


def test_our_json_is_that_of_protobuf(services):
    for message in (
        services.Normalize(thesaurus="demo", text="mercurio y cáncer"),
        services.GetConcept(thesaurus="demo", uri=DEMO + "carbon", ancestor_depth=-1),
        services.ListThesauri(),
        services.GetSettings(thesaurus="demo"),
        services.ExportThesaurus(thesaurus="demo")[0],
    ):
        expected = MessageToDict(message, always_print_fields_with_no_presence=True, preserving_proto_field_name=True)
        assert to_dict(message) == json.loads(to_json(message)) == expected
