import pytest

from tests.harness import DEMO
from tests.samples import shared_file
from tests.server.repositories.library import fill, found, jsonl, providing, record
from usefor_server.services.logs import log_of

CANCER, HEADACHE = DEMO + "neoplasmas-malignos", DEMO + "cefaleas"
RECORDS = {
    "a": {"title": "El cáncer en la vejez", "creator": "Escuela de Enfermería", "date": "2019", "type": "tesis"},
    "b": {"title": "Dolor y tratamiento", "subject": ["cáncer", "cefaleas"], "date": "2020", "type": "artículo"},
    "<c>": {"title": "<script>alert(1)</script>", "identifier": "javascript:alert(1)", "text": "Uno.<br />Dos."},
}
HITS = "//ol[contains(@class, 'hits')]//h3"


@pytest.fixture
def library(services):
    fill(services, RECORDS, thesaurus="demo", language="es")
    return services


def confirmed(services, identifier):
    return {subject.uri for subject in record(services, identifier).subjects if subject.origin == 1}


def test_searching_refining_and_opening(library, visitor):
    page = visitor().get("/r").follow("r").submit("Search", q="neoplasmas malignos")
    assert sorted(page.texts(HITS)) == ["Dolor y tratamiento", "El cáncer en la vejez"]
    assert page.follow("2019").texts(HITS) == ["El cáncer en la vejez"]
    without = page.submit("Apply", concept="cefaleas", way="none")
    assert without.texts(HITS) == ["El cáncer en la vejez"]
    assert len(without.follow("NOT cephalalgia ×").texts(HITS)) == 2
    opened = page.follow("El cáncer en la vejez")
    assert (opened.path, opened.texts(HITS)) == ("/r/r/record?id=a", ["Dolor y tratamiento"])
    assert "Confirm" not in opened.text

    [event] = log_of(library.app, library.app.shelf.editions["demo"]).events()
    position = page.texts(HITS).index("El cáncer en la vejez") + 1
    assert (event.query, event.hits) == ("neoplasmas malignos", 2)
    assert [(click.document, click.position) for click in event.clicks] == [("a", position)]


def test_a_query_in_the_readers_language_finds_records_in_another(library, visitor):
    assert len(visitor().get("/r/r", q="malignant neoplasms").texts(HITS)) == 2
    assert [event.language for event in log_of(library.app, library.app.shelf.editions["demo"]).events()] == ["en"]


def test_browsing_and_the_counts_of_a_concept(library, visitor):
    person = visitor()
    assert person.get("/r/r/browse", field="creator").follow("Escuela de Enfermería").texts(HITS) == [
        "El cáncer en la vejez"
    ]
    assert len(person.get("/t/demo/concept", uri=CANCER).follow("2 records").texts(HITS)) == 2


def test_a_records_text_stays_text(library, visitor):
    page = visitor().get("/r/r", q='<script>"').follow("<script>alert(1)</script>")
    assert not page.tree.xpath("//main//script | //a[starts-with(@href, 'javascript')]")
    assert "Uno. Dos." in page.text


def test_an_editor_indexes_singly_and_from_the_basket(library, visitor):
    editor = visitor("editor")
    page = editor.get("/r/r/record", id="a").submit("Confirm malignant neoplasms")
    assert confirmed(library, "a") == {CANCER}
    page.submit("Undo")
    assert not confirmed(library, "a")
    editor.get("/t/demo/concept", uri=HEADACHE).submit("Put in the basket")
    page = (
        editor.get("/r/r/record", id="a").submit("Add the concept in the basket").submit("Remove malignant neoplasms")
    )
    assert [subject.uri for subject in record(library, "a").subjects] == [HEADACHE]
    page.submit("Add", concept="cáncer")
    assert confirmed(library, "a") == {CANCER, HEADACHE}
    assert len(editor.get("/t/demo/basket").follow("With any of them").texts(HITS)) == 2


def test_adding_editing_linking_and_removing(library, visitor):
    editor = visitor("editor")
    page = editor.get("/r/r/edit").submit("Apply", line1_text="Nuevo", line2_text="Biblioteca", identifier="n")
    page = page.submit("Link", relation="isPartOf", target="a")
    assert [(link.relation, link.title) for link in record(library, "a").links] == [("hasPart", "Nuevo")]
    form = page.follow("Edit")
    library.ChangeRecords(
        repository="r",
        changes=[{"identifier": "n", "values": [{"element": "creator", "text": "Archivo"}]}],
        accept=True,
    )
    previewed = form.submit("Preview", line1_text="Mejor")
    assert "Mejor" in previewed.texts("//*[@id='preview']")[0]
    page = previewed.submit("Apply")
    assert {value.text for value in record(library, "n").values} == {"Mejor", "Archivo"}
    page.follow("Edit").submit("Remove the record")
    assert "n" not in found(library)


def test_an_authors_change_goes_to_the_queue(library, visitor):
    page = visitor("author").get("/r/r/record", id="a").submit("Confirm malignant neoplasms")
    assert ("waiting for review" in page.text, confirmed(library, "a")) == (True, set())
    queue = visitor("editor", "es").get("/t/demo/review")
    proposal = queue.follow("Editar el registro «El cáncer en la vejez»: confirmar neoplasmas malignos")
    assert proposal.follow("Ver el registro").status == 200
    proposal.submit("Aceptar")
    assert confirmed(library, "a") == {CANCER}


@pytest.mark.parametrize("thesaurus", ["demo", ""])
def test_a_repository_is_made_filled_exported_and_deleted(services, visitor, thesaurus):
    administrator = visitor("administrator")
    page = administrator.get("/r").submit("Create", name="r", thesaurus=thesaurus)
    page = page.submit("Import", files={"file": ("records.jsonl", jsonl(RECORDS) + b"{\n")})
    assert "line 4 It is not valid JSON" in page.text
    with providing() as provider:
        page = page.submit("Harvest", url=provider.url, hours="12")
    assert ("every 12 h" in page.text, len(found(services))) == (True, 8)
    page = page.submit("Stop harvesting")
    for path in ("", "?q=dolor", "/browse", "/record?id=b", "/edit", "/edit?id=b", "/export"):
        assert administrator.get(f"/r/r{path}").status == 200
    assert "Dolor y tratamiento" in administrator.http.get("/r/r/export?format=csv").text
    assert "type its name" in page.submit("Delete", confirmation="x").alert
    page.submit("Delete", confirmation="r")
    assert not services.ListRepositories().repositories


def test_a_private_repository_has_no_pages(library, visitor):
    visitor("manager").get("/r/r/manage").submit("Save", private="yes")
    stranger = visitor()
    for path in ("", "/browse", "/record?id=a", "/open?id=a", "/export?format=csv", "/manage"):
        assert stranger.get(f"/r/r{path}").status == 404
    assert "2 records" not in stranger.get("/t/demo/concept", uri=CANCER).text
    assert visitor("reader").get("/r/r").status == 200


@pytest.mark.parametrize(
    "query", ["scope=x", "filter=x", "filter=year:x", "all=x", "page=x", "concept=zzz", "q=" + "a+" * 600]
)
def test_a_bad_address_is_explained(library, visitor, query):
    assert visitor().get(f"/r/r?{query}").status in (400, 404, 413, 429)


@pytest.mark.slow
def test_the_whole_loop_in_a_browser(services, browser):
    """Zaguan's records are imported, indexed with UNESCO and searched, and the searches lead to a suggestion."""
    services.ImportThesaurus(thesaurus="unesco", content=shared_file("data/thesauri/unesco.ttl").read_bytes())
    administrator = browser("administrator", locale="es")
    page = administrator.page
    page.set_default_timeout(300_000)
    page.goto("/t/unesco/records")
    page.fill("[name=name]", "zaguan")
    page.get_by_role("button", name="Crear").click()
    page.set_input_files("[name=file]", shared_file("data/records/zaguan-3000.xml.gz"))
    page.get_by_role("button", name="Importar").click()
    assert "3.000" in page.inner_text(".figures")
    assert not administrator.accessibility_violations()

    def search(person, text):
        person.page.goto("/r/zaguan")
        person.page.fill(".query [name=q]", text)
        person.page.press(".query [name=q]", "Enter")
        person.page.wait_for_selector(".hits")

    search(administrator, "energías renovables")
    assert "renovable" in page.inner_text(".hits h3").lower()
    assert not administrator.accessibility_violations()
    page.click(".hits h3 a")
    page.click(".indexing [name=confirm]")
    page.wait_for_selector(".indexing .tag.good")
    assert not administrator.accessibility_violations()

    for _ in range(6):
        searcher = browser(locale="es")
        search(searcher, "crowdfunding")
        searcher.page.click(".hits h3 a")
        searcher.page.wait_for_selector(".dublin-core")
    page.goto("/t/unesco/searches")
    page.get_by_role("button", name="Aprender ahora").click()
    page.wait_for_url("**/review*")
    assert "6 personas buscaron «crowdfunding»" in page.inner_text("#content")


def test_a_gap_says_that_it_comes_from_keywords(services, visitor):
    fill(services, {name: {"title": "Uno", "subject": "aerotermia"} for name in "abc"}, thesaurus="demo", language="es")
    [gap] = services.ListProposals(thesaurus="demo").proposals
    editor = visitor("editor", "editor")
    for path in ("/t/demo/review", f"/t/demo/review/{gap.id}"):
        text = editor.get(path).text
        assert "learned from keywords" in text
        assert "learned from searches" not in text and "Sample queries" not in text
