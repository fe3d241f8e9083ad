import pytest

from tests.server.repositories.library import fill
from tests.server.repositories.ontologies.clusters import CLUSTERS, MERGED, ontology, outline

CURRENT_TAB = "//nav[@class='tabs']/a[@aria-current]"
RECORDS = {
    "a": {"title": "<b>Agua</b> <script>", "type": "TAZ-PFC", "date": "03/04/2011", "contributor": "Apellido, Nombre"}
}


@pytest.fixture
def library(services):
    pytest.importorskip("pyshacl")
    fill(services, RECORDS, thesaurus="demo", language="es")
    return services


def test_the_report_and_its_mapping_table(library, visitor):
    page = visitor("manager").get("/r/r/manage").follow("Check the metadata")
    assert page.texts(CURRENT_TAB) == ["Check the metadata"]
    assert "The record has no SNRD type." in page.text
    assert "row 1" in page.submit("Save", files={"file": ("t.csv", b"TAZ-PFC,nada")}).alert
    page = page.submit("Save", files={"file": ("t.csv", b"TAZ-PFC,tesis de grado")})
    assert "The record has no SNRD type." not in page.text
    assert "03/04/2011 → 2011-03-04 | 2011-04-03" in page.text
    assert "Agua <script>" in page.text

    for language, problem in (("es", "Una fecha admite más de una lectura"), ("ca", "Una data admet")):
        stranger = visitor(language=language)
        assert problem in stranger.get("/r/r/profile").text
        assert problem in stranger.http.get("/r/r/profile?format=report").text
        assert not stranger.get("/r/r/profile").tree.xpath("//input[@type='file']")


def test_merging_a_cluster_and_downloading(services, visitor):
    services.ImportOntology(repository="o", content=ontology(*CLUSTERS).encode(), language="en")
    administrator = visitor("administrator")
    page = administrator.get("/r/o/manage").follow("Ontology of records")
    assert page.texts(CURRENT_TAB) == ["Ontology of records"]
    assert "no parent" in page.submit("Propose", cluster="wind").alert
    page.submit("Propose", cluster="turbines").submit("Accept")
    assert outline(administrator.http.get("/r/o/ontology?format=xml").content) == MERGED


@pytest.mark.slow
def test_the_pages_are_accessible(library, browser):
    library.SetValueMappings(repository="r", mapping_table={"content": b"TAZ-PFC,tesis de grado"})
    manager = browser("manager")
    for path in ("/r/r/profile", "/r/r/ontology"):
        manager.page.goto(path)
        assert manager.accessibility_violations() == []
