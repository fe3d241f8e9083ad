import json
import subprocess
import sys

import pytest
from mcp import MCPError

from tests.harness import DEMO, Command, Services, environment, serving
from tests.samples import EX
from tests.server.doors.mcp_client import over_http, over_stdio

CANCER = DEMO + "neoplasmas-malignos"
MANY = "".join(f':c{n} a skos:Concept; skos:prefLabel "thing{n}"@en; skos:broader :top. ' for n in range(60))
MANY += ':top a skos:Concept; skos:prefLabel "top"@en. :c1 skos:altLabel "bank"@en. :c2 skos:altLabel "bank"@en.'


@pytest.fixture(scope="module")
def services(tmp_path_factory):
    services = Services(tmp_path_factory.mktemp("mcp"))
    services.import_demo()
    services.import_turtle("many", MANY)
    return services


@pytest.fixture(scope="module")
def server(services):
    with serving(services) as running:
        yield running


@pytest.fixture(scope="module")
def mcp(server):
    with over_http(server) as session:
        yield session


def test_the_tools_only_read_and_describe_their_arguments(mcp):
    tools = {tool.name: tool for tool in mcp.tools()}
    assert set(tools) == {"list_thesauri", "lookup", "normalize", "suggest_subjects", "expand", "describe"}
    assert all(tool.annotations.read_only_hint for tool in tools.values())
    assert "hierarchical" in tools["expand"].input_schema["properties"]["scope"]["enum"]
    assert "homographs" in tools["lookup"].input_schema["properties"]["context"]["description"]


def test_a_term_is_grounded_step_by_step(mcp):
    assert [thesaurus["name"] for thesaurus in mcp("list_thesauri")["thesauri"]] == ["demo", "many"]
    best = mcp("lookup", thesaurus="demo", text="cancr", language="en")["candidates"][0]
    concept = mcp("describe", thesaurus="demo", uri=best["uri"], language="en")
    assert (concept["uri"], sorted(concept["alt_labels"])) == (CANCER, ["cancer", "carcinoma"])
    assert concept["translations"]["es"] == "neoplasmas malignos"
    assert concept["broader"] == [{"uri": DEMO + "neoplasmas", "pref_label": "neoplasms"}]
    (group,) = mcp("expand", thesaurus="demo", text="cancer", language="en", scope="hierarchical")["groups"]
    assert (group["uris"], "sarcomas" in group["narrower"]) == ([CANCER], True)
    assert mcp("suggest_subjects", thesaurus="demo", text="Cancer and more cancer")["subjects"][0]["uri"] == CANCER


def test_an_answer_is_both_text_and_structure(mcp):
    result = mcp.call("normalize", thesaurus="demo", text='"Cáncer"\x00 y carcinoma', language="es")
    assert json.loads(result.content[0].text) == result.structured_content
    assert result.structured_content == {
        "version": 1,
        "language": "es",
        "normalized_text": '"neoplasmas malignos"\x00 y neoplasmas malignos',
        "concepts": [
            {"uri": CANCER, "pref_label": "neoplasmas malignos", "count": 2, "found_as": ["Cáncer", "carcinoma"]}
        ],
    }


def test_long_answers_are_cut_and_say_so(mcp):
    answer = mcp("normalize", thesaurus="many", text=" ".join(f"thing{n}," for n in range(60)) * 10)
    assert (len(answer["concepts"]), answer["concepts_omitted"], answer["normalized_text_omitted"]) == (50, 10, True)
    assert mcp("describe", thesaurus="many", uri=EX + "top")["narrower_omitted"] == 10


def test_homographs_are_pointed_out(mcp):
    (doubt,) = mcp("normalize", thesaurus="many", text="a bank")["ambiguous"]
    assert {candidate["uri"] for candidate in doubt["candidates"]} == {EX + "c1", EX + "c2"}


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"text": "x"}, "The thesauri are: demo, many"),
        ({"thesaurus": "demo"}, "`text` is missing"),
        ({"thesaurus": "demo", "term": "x"}, "no argument 'term'"),
        ({"thesaurus": "demo", "text": "x", "limit": -1}, "limit"),
        ({"thesaurus": "demo", "text": ["x"]}, "text"),
    ],
)
def test_a_mistake_is_a_result_that_the_model_can_act_on(mcp, arguments, reason):
    result = mcp.call("lookup", **arguments)
    assert (result.is_error, reason in result.content[0].text) == (True, True)


def test_an_unknown_tool_is_a_protocol_error(mcp):
    with pytest.raises(MCPError, match="no tool 'delete'"):
        mcp.call("delete")


def test_a_client_that_opens_with_a_handshake_is_served(server):
    with over_http(server, mode="legacy") as mcp:
        assert mcp("lookup", thesaurus="demo", text="cancer")["candidates"][0]["uri"] == CANCER


@pytest.mark.parametrize(
    ("headers", "status", "code"),
    [({}, 400, -32700), ({"Origin": "http://other.test"}, 403, -32000), ({"Authorization": "Bearer x"}, 401, -32000)],
)
def test_a_bad_request_gets_a_json_rpc_error(server, headers, status, code):
    with server.http() as http:
        response = http.post("/mcp", content="{", headers={"Content-Type": "application/json", **headers})
    assert (response.status_code, response.json()["error"]["code"]) == (status, code)


def test_a_token_may_be_the_password_in_the_url(services, server):
    call = {"jsonrpc": "2.0", "id": 1, "method": "tools/list"}
    with server.http() as http:
        assert http.post("/mcp", json=call, auth=("token", services.administrator_token())).status_code == 200
        assert http.post("/mcp", json=call, auth=("token", "wrong")).status_code == 401


def test_stdio_works_on_the_data_folder_and_sees_new_versions(tmp_path):
    services = Services(tmp_path)
    services.import_demo()
    with over_stdio(tmp_path) as mcp:
        assert mcp("lookup", thesaurus="demo", text="cancer")["candidates"][0]["uri"] == CANCER
        services.import_turtle("more", MANY)
        assert len(mcp("list_thesauri")["thesauri"]) == 2


@pytest.mark.slow
def test_stdio_answers_a_line_that_is_not_json(services):
    lines = ["", "{oops", r'{"jsonrpc": "2.0", "id": 1, "method": "half an emoji: \ud83d"}', ""]
    answers = Command(services.data_dir)("mcp", stdin="\n".join(lines)).splitlines()
    assert [json.loads(answer)["error"]["code"] for answer in answers] == [-32700] * 2


def test_without_the_extra_both_doors_say_how_to_install_it(services, monkeypatch):
    monkeypatch.setitem(sys.modules, "mcp", None)
    with serving(services) as server, server.http() as http:
        assert "pip install 'usefor[mcp]'" in http.post("/mcp", json={}).json()["error"]["message"]
    script = (
        "import sys; sys.modules['mcp'] = None; from usefor_server import cli, server; "
        "server.import_everything(); cli.main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, "mcp"], env=environment(services.data_dir), capture_output=True
    )
    assert (done.returncode, b"pip install 'usefor[mcp]'" in done.stderr) == (1, True)
