import pytest
import requests
from annif_client import AnnifClient

from tests.harness import DEMO

TEXT = "La salud y el cáncer en estudiantes"


@pytest.fixture
def annif(site):
    return AnnifClient(api_base=f"{site.http_url}/annif/v1/")


def test_there_is_a_project_for_each_thesaurus_and_language(annif, http):
    assert annif.api_info["version"]
    assert [p["project_id"] for p in annif.projects] == ["demo-ca", "demo-en", "demo-es", "odd-en", "odd-es"]
    project = annif.get_project("demo-es")
    assert (project["language"], project["is_trained"]) == ("es", False)
    assert project["vocab"] == http.get("/annif/v1/vocabs").json()["vocabs"][0]


def test_suggest_gives_the_subjects_of_the_rpc(site, annif, http):
    subjects = site.services.SuggestSubjects(thesaurus="demo", text=TEXT, language="es").subjects
    results = annif.suggest("demo-es", TEXT)
    assert [(r["uri"], r["label"], r["score"]) for r in results] == [(s.uri, s.pref_label, s.score) for s in subjects]
    assert {r["label"]: r["notation"] for r in results}.items() >= {"salud": "1", "alumnos": None}.items()
    assert annif.suggest("demo-es", TEXT, limit=1) == results[:1]
    assert annif.suggest("demo-es", TEXT, limit=0) == annif.suggest("demo-es", TEXT, threshold=1) == []
    assert annif.suggest("demo-es", "") == []
    assert "pupils" in http.post("/annif/v1/projects/demo-es/suggest", data={"text": TEXT, "language": "en"}).text


def test_suggest_batch(annif):
    first, second = annif.suggest_batch("demo-es", [{"text": TEXT, "document_id": "a"}, {"text": "sida"}], limit=1)
    assert first == {"document_id": "a", "results": annif.suggest("demo-es", TEXT, limit=1)}
    assert (second["document_id"], second["results"][0]["uri"]) == (None, DEMO + "sida")


def test_detect_language(annif):
    results = annif.detect_language("The quick brown fox jumped over the xqzzy", ["es", "en"])["results"]
    assert [result["language"] for result in results] == ["en", "es", None]
    assert (results[0]["score"], results[2]["score"]) == (6 / 7, 1 / 7)


def test_learn_needs_a_token_and_adds_to_what_was_learned(services, server):
    def client(token):
        return AnnifClient(
            api_base=server.http_url.replace("//", f"//token:{token}@" if token else "//") + "/annif/v1/"
        )

    def documents(text):
        return [{"text": f"{text} {n}", "subjects": [{"uri": DEMO + "sida", "label": "sida"}]} for n in range(3)]

    for token, code in [("", "401"), (services.user("reader", "reader").token, "403")]:
        with pytest.raises(requests.HTTPError, match=code):
            client(token).learn("demo-es", documents("retrovirus"))
    editor = client(services.user("editor", "editor").token)
    for text in ("un retrovirus", "otro retrovirus"):
        assert editor.learn("demo-es", documents(text)).status_code == 204
    assert services.ListModels(thesaurus="demo").models[0].document_count == 6
    assert editor.get_project("demo-es")["is_trained"]
    assert editor.suggest("demo-es", "retrovirus")[0]["uri"] == DEMO + "sida"


def test_a_thesaurus_with_no_language_has_one_project(services, server):
    services.import_turtle("bare", ':a a skos:Concept ; skos:prefLabel "apples" .')
    annif = AnnifClient(api_base=f"{server.http_url}/annif/v1/")
    assert annif.suggest(annif.projects[0]["project_id"], "apples")[0]["label"] == "apples"


def test_the_client_reads_a_missing_project_from_detail(annif):
    with pytest.raises(ValueError, match="'demo-fi' not found"):
        annif.suggest("demo-fi", TEXT)


@pytest.mark.parametrize(
    ("path", "request_", "code"),
    [
        ("projects/demo-es/suggest", {}, 400),
        ("projects/demo-es/suggest", {"data": {"text": "a", "limit": "-1"}}, 400),
        ("projects/demo-es/suggest", {"data": {"text": "a", "threshold": "2"}}, 400),
        ("projects/demo-es/suggest", {"data": {"text": "a", "threshold": "nan"}}, 400),
        ("projects/demo-es/suggest", {"data": {"text": "a", "language": "fi"}}, 400),
        ("projects/demo-es/suggest", {"json": {"text": "a"}}, 415),
        ("projects/demo-es/suggest-batch", {"content": b"{\xff"}, 400),
        ("projects/demo-es/suggest-batch", {"json": {"documents": [{"text": "a"}] * 33}}, 400),
        ("projects/demo-es/learn", {"json": {}}, 400),
        ("projects", {}, 405),
        ("detect-language", {"json": {"text": "a", "languages": ["qq"]}}, 400),
        ("detect-language", {"json": {"text": "a", "languages": []}}, 400),
        ("nothing", {}, 404),
    ],
)
def test_faults_are_problems_with_a_detail(http, path, request_, code):
    response = http.post(f"/annif/v1/{path}", **request_)
    assert (response.status_code, response.headers["content-type"]) == (code, "application/problem+json")
    assert response.json()["detail"]
