import pytest

from tests.harness import DEMO
from tests.server.web.tour import learn_from_the_demo_log

SENTENCES = "//*[@class='queue']//h2"


@pytest.fixture
def propose(services):
    def entry_term(text, concept="salud", by=services):
        return by.propose({"add_label": {"uri": DEMO + concept, "text": text, "language": "es"}})

    return entry_term


def matches(services, text):
    return bool(services.Normalize(thesaurus="demo", text=text, language="es").mentions)


def test_a_swap_shows_both_terms_their_charts_queries_and_preview(services, visitor):
    swap = learn_from_the_demo_log(services)
    page = visitor("editor", "es").get(f"/t/demo/review/{swap.proposal_id}")
    assert page.texts("//h1") == ["Preferir «cáncer» a «neoplasmas malignos»"]
    assert page.texts("//*[@class='word']") == ["neoplasmas malignos", "cáncer"]
    assert len(page.tree.xpath("//figure//g[polyline and polygon]")) == 4
    assert "cáncer en estudiantes" in page.texts("//*[@class='chips']//a")
    assert "+ no descriptor neoplasmas malignos es" in page.texts("//li[@class='added']")
    assert "searchers" not in page.text


def test_accepting_from_the_queue_and_undoing_at_once(services, visitor, propose):
    propose("bienestar")
    accepted = visitor("editor").get("/t/demo/review").submit("Accept")
    assert "Nothing is waiting" in accepted.text
    assert matches(services, "bienestar")
    assert "taken back" in accepted.submit("Undo").text
    assert not matches(services, "bienestar")


def test_a_rejection_needs_a_reason_which_the_history_keeps(visitor, propose):
    editor = visitor("editor")
    page = editor.get(f"/t/demo/review/{propose('bienestar').id}")
    assert "Say why" in page.submit("Reject").alert
    assert "Rejected" in page.submit("Reject", comment="Too broad.").text
    assert editor.get("/t/demo/history").texts("//blockquote") == ["Too broad."]


def test_filtering_deferring_and_assigning_in_bulk(visitor, propose):
    ids = [propose(text, concept).id for text, concept in (("bienestar", "salud"), ("jaqueca", "cefaleas"))]
    editor = visitor("editor")
    queue = editor.get("/t/demo/review")
    assert queue.submit("Show", q="jaq").texts(SENTENCES) == ["Add the entry term “jaqueca” to “cefaleas”"]
    assert "No proposal fits" in queue.submit("Show", kind="gap").text
    assert "Tick at least one" in queue.submit("Defer these").alert
    queue.submit("Assign", id=ids[0], assignee="editor")
    assert len(queue.submit("Show", {"for": "editor"}).texts(SENTENCES)) == 1
    assert "2 proposals were deferred" in queue.submit("Defer these", id=ids).text
    assert len(editor.get("/t/demo/review", status="deferred").texts(SENTENCES)) == 2


def test_a_failure_in_bulk_is_named_and_the_rest_go_through(services, visitor, propose):
    first, second = propose("bienestar"), propose("jaqueca", "cefaleas")
    queue = visitor("editor", "es").get("/t/demo/review")
    services.review("reject", first)
    page = queue.submit("Aceptarlas", id=[first.id, second.id])
    assert page.alert == f"Propuesta {first.id}: La propuesta {first.id} ya está rechazada."
    assert matches(services, "jaqueca")


def test_a_conflict_shows_both_changes_and_a_way_through(services, visitor, propose):
    propose("bienestar")
    services.review("accept", propose("vigor"))
    page = visitor("editor").get("/t/demo/review").submit("Accept")
    assert (page.status, page.texts("//li[@class='added']//*[@class='term']")) == (409, ["vigor", "bienestar"])
    assert "has changed since" in page.alert
    assert not matches(services, "bienestar")
    page.submit("Accept", despite_conflict="yes")
    assert matches(services, "bienestar")


def test_consensus_with_a_counter_proposal_and_notices(services, visitor, propose):
    editor, second_editor = visitor("editor"), visitor("editor", name="second_editor")
    services.UpdateSettings(thesaurus="demo", settings={"policy": "REVIEW_POLICY_CONSENSUS"}, fields=["policy"])
    propose("bienestar")
    called = editor.get("/notices").submit("Add the entry term “bienestar” to “salud”")
    form = called.follow("Propose something else")
    blank = form.tree.xpath("//*[@data-blank]/input/@name")[0].removesuffix("text")
    counter = form.submit("Counter-propose", {blank + "text": "vigor", blank + "language": "es"})
    assert counter.texts("//*[@class='votes']/li") == ["editor in favour", "second_editor yet to answer"]
    second_editor.get(counter.path).submit("Accept")
    assert (matches(services, "vigor"), matches(services, "bienestar")) == (True, False)
    assert "unread Accepted" in editor.get("/notices").text
    assert "unread" not in editor.get("/notices").submit("Mark all as read").text


def test_a_proposal_is_not_shown_under_another_thesaurus(services, visitor, propose):
    services.import_demo("other")
    assert visitor("administrator").get(f"/t/other/review/{propose('bienestar').id}").status == 404


def test_try_it_explains_each_mention(visitor):
    page = visitor().get("/t/demo/try").submit("Find the concepts", text="😀 Cancer\r\nen estudiantes", language="es")
    assert page.texts("//*[@data-passage]//mark") == ["Cancer", "estudiantes"]
    assert "Matches the entry term “cáncer”" in page.text
    assert "but for accents" in page.text
    assert "leucemias" in page.text
    assert "skos:prefLabel" in page.text
    assert "Report as wrong" not in page.text


def test_a_wrong_or_missing_match_becomes_a_proposal_in_one_click(visitor):
    author = visitor("author")

    def tried(text):
        return author.get("/t/demo/try", text=text, language="es")

    assert "waiting for review" in tried("carcinoma").submit("Report as wrong").text
    tried("salud").submit("Report as wrong")
    tried("vacunasión").submit("Propose as its entry term")
    tried("geotermia").submit("Propose as a new concept")
    tried("jaqueca").submit("Propose as an entry term", concept="dolor de cabeza")
    assert set(author.get("/t/demo/review").texts(SENTENCES)) == {
        "Remove the term “carcinoma” from “neoplasmas malignos”",
        "Add to “health” the editorial note ““salud” was wrongly taken for this concept.”",
        "Add the entry term “vacunasión” to “vacunación”",
        "Add the concept “geotermia”",
        "Add the entry term “jaqueca” to “cefaleas”",
    }


def test_a_log_with_a_bad_line_is_read_and_the_line_is_named(visitor):
    log = b'{"query": "agua", "language": "es"}\n{"query": \n{"query": "salud", "language": "es"}\n'
    page = visitor("author").get("/t/demo/searches").submit("Upload", files={"file": ("log.jsonl", log)})
    assert "2 searches were added" in page.text
    assert "1 line could not be read" in page.text


def test_alignment_suggestions_enter_the_queue_once(services, visitor):
    services.import_turtle("other", ':a a skos:Concept ; skos:prefLabel "salud"@es .')
    author = visitor("author")
    page = author.get("/t/demo/alignment").submit("Find mappings")
    for _ in range(2):
        sent = page.submit("Send to the review queue", mapping=page.tree.xpath("//*[@name='mapping']/@value"))
    assert "in the queue" in sent.text
    assert len(author.get("/t/demo/review", kind="mapping").texts(SENTENCES)) == 1


def test_a_refused_log_names_the_field_that_mends_it(visitor):
    files = {"file": ("log.csv", b"Fecha;Lo pedido\n01/02/2025;agua\n")}
    page = visitor("author", "es").get("/t/demo/searches").submit("Subir", files=files)
    assert "«Qué contienen las columnas»" in page.alert
    assert page.tree.xpath("//details[@open]//*[@name='columns']")
    page = page.submit("Subir", files=files, columns="Lo pedido = query")
    assert "«Formato de fecha y hora»" in page.alert
    assert "Se ha añadido 1 búsqueda" in page.submit("Subir", files=files, time_format="%d/%m/%Y").text


def test_a_decision_names_its_version_and_what_is_undone_can_be_found_again(visitor, propose):
    proposal = propose("bienestar")
    accepted = visitor("editor").get("/t/demo/review").submit("Accept")
    assert "Version 2 is in service" in accepted.text
    undone = accepted.submit("Undo")
    assert undone.path == "/t/demo/review"
    assert "Reopen" in undone.follow(f"See proposal {proposal.id}").texts("//button")
