import pytest
from rdflib import SKOS, Graph, URIRef
from rdflib.compare import isomorphic
from skosmos_client import SkosmosClient

from tests.harness import DEMO
from tests.samples import EX

BASE = "/skosmos/rest/v1/"
CANCER = DEMO + "neoplasmas-malignos"


@pytest.fixture
def skosmos(site):
    return SkosmosClient(api_base=site.http_url + BASE)


def names(items):
    return [item["uri"].removeprefix(DEMO) for item in items]


def test_vocabularies(skosmos):
    assert [(v["id"], v["title"]) for v in skosmos.vocabularies("es")] == [
        ("demo", "Tesauro de ejemplo"),
        ("odd", "odd"),
    ]
    vocabulary = skosmos.get_vocabulary("demo", "ca")
    assert (vocabulary["defaultLanguage"], vocabulary["languages"]) == ("en", ["ca", "en", "es"])
    assert vocabulary["conceptschemes"][0]["prefLabel"] == "Tesaurus d'exemple"
    assert skosmos.types("en", "demo")[0]["uri"] == str(SKOS.Concept)
    top = {
        "uri": DEMO + "salud",
        "label": "salud",
        "notation": "1",
        "hasChildren": True,
        "topConceptOf": DEMO + "scheme",
    }
    assert top in skosmos.top_concepts("demo", "es", DEMO + "scheme")
    assert skosmos.top_concepts("demo", "es", "a:b") == []


@pytest.mark.parametrize(
    ("query", "options", "found"),
    [
        ("NEOPLASMAS", {}, ["neoplasmas"]),
        ("neoplas", {}, []),
        ("neoplas*", {}, ["neoplasmas", "neoplasmas-malignos"]),
        ("neoplasmas *", {}, ["neoplasmas-malignos"]),
        ("neoplas*", {"offset": 1, "maxhits": 1}, ["neoplasmas-malignos"]),
        ("*malignos", {}, ["neoplasmas-malignos"]),
        ("*maligno", {}, []),
        ("*de mio*", {}, ["infarto"]),
        ("inf*cardio", {}, ["infarto"]),
        ("mercurio (m*", {}, ["mercurio-metal"]),
        ("s[i]d?", {}, []),
        ("diabet*", {}, ["diabetes"] * 3),
        ("diabet*", {"unique": True}, ["diabetes"]),
        ("mercurio*", {"parent": DEMO + "planetas"}, ["mercurio-planeta"]),
        ("*", {"group": DEMO + "personas"}, ["alumnos", "docentes"]),
        ("sida", {"type_": "skos:Collection"}, []),
    ],
)
def test_search(skosmos, query, options, found):
    assert names(skosmos.search(query, lang="es", **options)) == found


def test_a_scheme_is_sought_only_in_the_vocabularies_that_have_it(services, server):
    services.import_turtle("undeclared", ':a a skos:Concept ; skos:prefLabel "agua"@es ; skos:inScheme :scheme .')
    with server.http() as http:

        def found(scheme):
            results = http.get(BASE + "search", params={"query": "agua", "scheme": scheme}).json()["results"]
            return [result["uri"] for result in results]

        assert found("a:b") == []
        assert 'rpc="GetConcept"' not in http.get("/metrics").text
        assert (found(DEMO + "scheme"), found(EX + "scheme")) == ([DEMO + "agua"], [EX + "a"])


def test_a_hit_says_which_label_matched(skosmos, http):
    (hit,) = skosmos.search("cancer", lang="es", vocabs=["demo", "odd"])
    assert hit.items() >= {"prefLabel": "neoplasmas malignos", "altLabel": "cáncer", "vocab": "demo"}.items()
    (hit,) = http.get(BASE + "demo/search?query=alumnos&lang=es&labellang=en&fields=broader").json()["results"]
    assert (hit["prefLabel"], hit["matchedPrefLabel"], names(hit["broader"])) == ("pupils", "alumnos", ["educacion"])


def test_lookup(skosmos):
    assert names(skosmos.lookup("demo", "Estudiantes", "es")) == ["alumnos"]
    assert names(skosmos.lookup("demo", "carcinoma")) == ["neoplasmas-malignos"]
    with pytest.raises(ValueError, match="404 Not Found : Could not find label"):
        skosmos.lookup("demo", "estud*")


def test_a_concept_and_its_relations(skosmos, http):
    concept = skosmos.get_concept("demo", CANCER)
    assert concept.label("ca") == "neoplàsies malignes"
    assert http.get(BASE + "label", params={"uri": CANCER, "lang": "en"}).json()["altLabel"] == ["cancer", "carcinoma"]
    assert concept.broader("en") == [{"uri": DEMO + "neoplasmas", "prefLabel": "neoplasms"}]
    assert (names(concept.narrower()), names(concept.related())) == (["leucemias", "sarcomas"], ["tabaquismo"])
    above, beneath = concept.broaderTransitive(), concept.narrowerTransitive()
    assert names(above.values()) == ["neoplasmas-malignos", "neoplasmas", "enfermedades", "salud"]
    assert above[CANCER]["broader"] == [DEMO + "neoplasmas"]
    assert beneath[CANCER]["narrower"] == list(beneath)[1:] == [DEMO + "leucemias", DEMO + "sarcomas"]
    assert len(concept.broaderTransitive(limit=2)) == 2


def test_the_tree(http):
    children = http.get(BASE + "demo/children", params={"uri": DEMO + "neoplasmas", "lang": "es"}).json()["narrower"]
    assert children == [{"uri": CANCER, "prefLabel": "neoplasmas malignos", "hasChildren": True}]
    tree = http.get(BASE + "demo/hierarchy", params={"uri": CANCER, "lang": "es"}).json()["broaderTransitive"]
    assert tree[DEMO + "salud"]["top"] == DEMO + "scheme"
    diseases = tree[DEMO + "enfermedades"]["narrower"]
    assert {"uri": DEMO + "cefaleas", "label": "cefaleas", "hasChildren": False} in diseases


def test_groups(skosmos, http):
    assert [(g["prefLabel"], g["hasMembers"]) for g in skosmos.groups("demo", "en")] == [
        ("institutions", True),
        ("people", True),
    ]
    members = http.get(BASE + "demo/groupMembers", params={"uri": DEMO + "personas", "lang": "es"}).json()["members"]
    assert names(members) == ["alumnos", "docentes"]


def test_data_is_rdf_xml_or_json_with_the_keys_of_skosmos(http):
    """The client's own data() hands RDF/XML to rdflib as Turtle, whichever server it asks."""
    xml = http.get(BASE + "data", params={"uri": EX + "odd"})
    compact = http.get(BASE + "odd/data", params={"uri": EX + "odd", "format": "application/ld+json"})
    graph = Graph().parse(data=xml.content, format="xml")
    assert (URIRef(EX + "odd"), SKOS.broader, URIRef(EX + "top")) in graph
    assert isomorphic(graph, Graph().parse(data=compact.content, format="json-ld"))
    node = next(node for node in compact.json()["graph"] if node["uri"] == EX + "odd")
    assert (node["type"], node["broader"], node["prefLabel"]["lang"]) == ("skos:Concept", {"uri": EX + "top"}, "en")
    assert "sartén" in http.get(BASE + "odd/data?format=text/turtle").text


@pytest.mark.parametrize(
    ("path", "code"),
    [
        ("search", 400),
        ("search?query=a&maxhits=x", 400),
        ("search?query=a&lang=%3F", 400),
        ("search?query=" + "*a" * 600, 413),
        ("demo/broader", 400),
        ("demo/broader?uri=a:b", 404),
        (f"demo/broaderTransitive?uri={CANCER}&limit=0", 400),
        (f"demo/data?uri={CANCER}&format=image/png", 406),
        ("demo/nothing", 404),
    ],
    ids=lambda value: str(value)[:30],
)
def test_faults_start_with_their_status(http, path, code):
    response = http.get(BASE + path)
    assert response.status_code == code
    assert response.text.startswith(f"{code} ")
