import pytest

from tests.harness import Services, serving

ODD = r"""
:odd a skos:Concept ; skos:prefLabel "<script>alert(\"1\")</script> & co"@en ; skos:notation "7"^^:code ;
    dct:modified "2020-01-02" ; skos:editorialNote [ rdf:value "checked" ] ; skos:broader :top .
:top a skos:Concept ; skos:prefLabel "top"@en, "cima"@es .
:bread a skos:Concept ; skos:prefLabel "bread"@en, "pan"@es .
:pan a skos:Concept ; skos:prefLabel "pan"@en, "sartén"@es .
<http://example.org/a/twin> a skos:Concept ; skos:prefLabel "first twin"@en .
<http://example.org/b/twin> a skos:Concept ; skos:prefLabel "second twin"@en .
"""


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """One server for the tests that change nothing. It has `demo`, `odd`, and `vault`, which `site.reader` may read."""
    services = Services(tmp_path_factory.mktemp("site") / "data")
    services.import_demo()
    services.import_turtle("odd", ODD)
    services.import_turtle("vault", ':gold a skos:Concept ; skos:prefLabel "gold"@en .', private=True)
    with serving(services) as running:
        running.services = services
        running.reader = services.user("reader", "reader", "vault").token
        yield running


@pytest.fixture(scope="session")
def http(site):
    with site.http() as client:
        yield client


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    """Third-party clients would send even loopback requests to a proxy that the environment names."""
    monkeypatch.setenv("no_proxy", "*")
