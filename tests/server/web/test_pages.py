"""What holds for every page, and browsing."""

import pytest

from tests.harness import DEMO
from tests.samples import EX
from tests.server.web.tour import at, furnish

SCRIPT = "<script>alert(1)</script>"


def test_every_page_is_in_the_readers_language_and_keeps_the_policy(services, visitor):
    administrator = visitor("administrator", "ca-ES,en;q=0.5")
    for name, path in furnish(services, "administrator").items():
        page = administrator.get(path)
        assert (page.status, page.tree.get("lang")) == (200, "ca"), name
        assert "default-src 'none'" in page.response.headers["content-security-policy"]
        assert not page.tree.xpath("//script[not(@src)] | //style | //@style | //@*[starts-with(name(), 'on')]"), name
        assert not page.tree.xpath("//form[@method='post'][not(input[@name='token'])]"), name
        assert len(page.tree.xpath("//h1")) == 1, name


def test_the_language_of_the_pages_and_that_of_the_terms_are_chosen_apart_and_kept(visitor):
    person = visitor(language="fr,es;q=0.8,en;q=0.3")
    page = person.get(at("concept", "salud"))
    assert page.texts("//h1") == ["salud"]
    assert page.follow("catalán").texts("//h1") == ["salut"]
    person.get(at("concept", "salud")).follow("English")
    page = person.get(at("concept", "salud"))
    assert (page.tree.get("lang"), page.texts("//h1")) == ("en", ["salut"])


def test_a_concepts_page_has_its_path_terms_and_neighbours(visitor):
    page = visitor(language="es").get(at("concept", "neoplasmas-malignos"))
    assert page.texts("//*[@class='paths']//a") == ["salud", "enfermedades", "neoplasmas"]
    assert "UP Usado porcáncercarcinoma" in page.text
    assert page.texts("//svg//a/title") == ["neoplasmas", "tabaquismo", "leucemias", "sarcomas"]
    assert "Capacidad de recuperación" not in page.text
    assert "neoplasmas malignos" in visitor().http.get(page.tree.xpath("//a[.='Turtle']/@href")[0]).text


def test_an_entry_term_is_shown_with_its_descriptor(visitor):
    person = visitor(language="es")
    assert person.get("/t/demo/suggest", q="CANCE").texts("//li") == ["cáncer USE neoplasmas malignos"]
    assert "dolor de cabeza USE cefaleas" in person.get("/t/demo/search", q="cabeza").text
    letter = person.get("/t/demo/index").follow("H")
    assert "hulla USE carbón" in letter.text
    assert letter.follow("Mostrar solo los descriptores").texts("//*[contains(@class, 'index')]/li") == ["hospitales"]


def test_a_search_with_a_slip_offers_what_was_meant(visitor):
    assert "Quizá quiso decir vacunación" in visitor(language="es").get("/t/demo/search", q="vacunasión").text


def test_the_hierarchy_opens_with_no_script(visitor):
    person = visitor(language="es")
    assert "leucemias" not in person.get("/t/demo/hierarchy").text
    assert "leucemias" in person.get(at("hierarchy", "neoplasmas-malignos")).text


def test_a_cycle_does_not_trap_the_path_or_the_tree(services, visitor):
    services.import_turtle(
        "loop", ':a skos:prefLabel "a"@en ; skos:broader :b . :b skos:prefLabel "b"@en ; skos:broader :a .'
    )
    for path in ("concept", "hierarchy"):
        page = visitor().get(f"/t/loop/{path}", uri=EX + "a")
        assert page.status == 200
        assert "b" in page.texts("//*[@id='content']//a")


def test_a_thesaurus_s_text_stays_text(services, visitor):
    services.import_turtle(
        "odd",
        f':a a skos:Concept ; skos:prefLabel "{SCRIPT}{{name}}"@en ; skos:exactMatch <javascript:alert(1)> ; '
        f'skos:scopeNote "</textarea>{SCRIPT}"@en ; skos:narrower :b . :b skos:prefLabel "b"@en .',
    )
    proposal = services.propose(
        {"add_label": {"uri": EX + "a", "text": f"'\"{SCRIPT}"}}, thesaurus="odd", reason=SCRIPT
    )
    administrator = visitor("administrator")
    for path in ("", "/concept", "/edit", "/index", "/suggest", "/try", "/review", f"/review/{proposal.id}"):
        page = administrator.get(f"/t/odd{path}", uri=EX + "a", q="<script", text=SCRIPT + "{name}")
        assert SCRIPT in page.text, path
        assert not page.tree.xpath("//script[not(@src)] | //a[starts-with(@href, 'javascript')]"), path


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("concept", 404),
        (f"concept?uri={DEMO}nothing", 404),
        ("review/99999999999", 404),
        ("no-such-page", 404),
        ("index?page=0.5", 409),
        ("differences?old=x", 400),
        ("differences?kind=x", 400),
        ("try?text=agua&scope=x", 400),
    ],
)
def test_a_bad_address_gets_a_page_that_says_so(visitor, path, status):
    page = visitor("editor").get(f"/t/demo/{path}")
    assert (page.status, len(page.texts("//h1"))) == (status, 1)


def test_the_index_has_the_alphabet_of_the_terms(services, visitor):
    services.import_turtle("ru", ':a a skos:Concept ; skos:prefLabel "Вода"@ru . :b skos:prefLabel "Дом"@ru .')
    assert visitor().get("/t/ru/index").follow("Д").texts("//*[contains(@class, 'index')]/li") == ["Дом"]
