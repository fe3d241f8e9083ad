import re
import shutil

import pytest
import rdflib
from lxml import etree

from tests.harness import Command
from tests.server.repositories.library import fill, found
from tests.server.repositories.ontologies.clusters import CLUSTERS, MERGED, ontology, outline, record
from usefor import ConflictError, InvalidInputError, NotFoundError, PermissionDeniedError
from usefor_proto.v1.review_pb2 import PROPOSAL_STATUS_ACCEPTED, PROPOSAL_STATUS_OPEN

XML = ontology(*CLUSTERS)
OOR = rdflib.Namespace("urn:usefor:ontology-of-records#")


def load(services, xml=XML, repository="o", **options):
    return services.ImportOntology(repository=repository, content=xml.encode(), language="en", **options)


def exported(services, format="xml", repository="o", **options):
    return b"".join(p.content for p in services.ExportOntology(repository=repository, format=format, **options))


def outline_of_rdf(content):
    graph = rdflib.Graph().parse(data=content, format="xml")
    clusters = sorted(graph.subjects(rdflib.RDF.type, OOR.Cluster), key=lambda c: int(graph.value(c, OOR.position)))
    return [
        (
            len(list(graph.transitive_objects(cluster, OOR.hasParent))),
            str(graph.value(cluster, rdflib.RDFS.label)),
            "".join(sorted(each[-1] for each in graph.objects(cluster, OOR.hasRecord))),
        )
        for cluster in clusters
    ]


def outlines(services):
    return [outline(exported(services)), *(outline_of_rdf(exported(services, name)) for name in ("rdf", "owl"))]


def canonical(xml):
    return etree.canonicalize(xml, strip_text=True)


@pytest.mark.parametrize(
    "xml",
    [
        XML,
        XML.replace("<ontologyofrecords", '<ontologyofrecords xmlns="http://example.org/o"'),
        re.sub("<(/?)", r"<\1o:", XML).replace(" date=", ' xmlns:o="http://example.org/o" date='),
        re.sub("<cluster><label>(.*?)</label><level>(.)</level>", r'<cluster label="\1" level="\2">', XML),
        re.sub("(<record>.*</record>)", r"<records>\1</records>", XML),
    ],
    ids=["plain", "namespace", "prefix", "attributes", "wrapped"],
)
def test_what_goes_in_comes_out(services, xml):
    load(services, xml)
    assert canonical(exported(services).decode()) == canonical(XML)


def test_clusters_may_stand_within_their_parents(services):
    inner = f"<cluster><label>b</label><level>2</level>{record('y')}</cluster>"
    load(services, ontology((1, "a", "x")).replace("</cluster>", f"{inner}</cluster>"))
    assert outline(exported(services)) == [(1, "a", "x"), (2, "b", "y")]


def test_it_is_a_thesaurus_and_a_repository_and_importing_twice_changes_nothing(services):
    assert (load(services).report.added_count, len(services.thesaurus("o").concepts)) == (6, 8)
    assert sorted(found(services, repository="o", concepts="turbines")) == ["oai:x:b", "oai:x:c", "oai:x:d"]
    again = load(services)
    assert (again.clusters.unchanged, again.report.unchanged_count) == (True, 6)


def test_a_new_edition_moves_records_and_keeps_what_people_decided(services):
    load(services)
    services.MergeCluster(repository="o", cluster="turbines", accept=True)
    [solar] = [c.uri for c in services.thesaurus("o").concepts.values() if c.pref_label().text == "solar"]
    services.ChangeRecords(repository="o", changes=[{"identifier": "oai:x:e", "confirm": [solar]}], accept=True)
    load(services, ontology(*CLUSTERS[:3], (4, "tips", "e"), CLUSTERS[4], (2, "farms", ""), *CLUSTERS[6:]))
    changed = {"tips": "e", "farms": "", "solar": "e"}
    assert outline(exported(services)) == [(level, label, changed.get(label, own)) for level, label, own in MERGED]


def test_a_merge_waits_for_consensus_shows_in_every_export_and_can_be_undone(services):
    load(services)
    one, two = (services.user(name, "editor", "o") for name in ("one", "two"))
    services.UpdateSettings(thesaurus="o", settings={"policy": "REVIEW_POLICY_CONSENSUS"}, fields=["policy"])
    answer = one.MergeCluster(repository="o", cluster="Turbines", accept=True)
    assert (answer.proposal.status, answer.confirmed_count) == (PROPOSAL_STATUS_OPEN, 2)
    assert outlines(services) == [CLUSTERS] * 3

    assert two.review("accept", answer.proposal).status == PROPOSAL_STATUS_ACCEPTED
    assert outlines(services) == [MERGED] * 3
    records = b"".join(piece.content for piece in services.ExportRecords(repository="o"))
    assert all(b"turbines" not in content for content in (records, exported(services), exported(services, "owl")))

    services.review("undo", answer.proposal)
    assert outlines(services) == [CLUSTERS] * 3


def test_merges_add_up(services):
    load(services)
    for label in ("rotors", "turbines"):
        services.MergeCluster(repository="o", cluster=label, accept=True)
    assert outline(exported(services))[:3] == [(1, "wind", "abcd"), (2, "tips", ""), (2, "design", "c")]


def test_what_cannot_be_merged(services):
    load(services)
    for cluster, message in (("wind", "no parent"), ("design", r"2 clusters .*under (turbines|solar)")):
        with pytest.raises(InvalidInputError, match=message):
            services.MergeCluster(repository="o", cluster=cluster)
    with pytest.raises(NotFoundError, match="no cluster labelled 'tides'"):
        services.MergeCluster(repository="o", cluster="tides")
    with pytest.raises(PermissionDeniedError):
        services.user("reader", "reader", "o").MergeCluster(repository="o", cluster="rotors")


def test_owlready2_loads_the_owl(services, tmp_path):
    load(services)
    (path := tmp_path / "o.owl").write_bytes(exported(services, "owl"))
    world = pytest.importorskip("owlready2").World()
    world.get_ontology(path.as_uri()).load()
    assert len(world[str(OOR.Cluster)].instances()) == len(CLUSTERS)
    [rotors] = world["oai:x:d"].inCluster
    assert (rotors.level, rotors.hasParent.label, world["oai:x:d"].dataprovider) == (3, ["turbines"], "Tales")


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("java"), reason="needs Java")
def test_hermit_finds_the_owl_consistent_and_would_notice_if_it_were_not(services, tmp_path):
    owlready2 = pytest.importorskip("owlready2")
    load(services)
    (path := tmp_path / "o.owl").write_bytes(exported(services, "owl"))
    world = owlready2.World()
    with world.get_ontology(path.as_uri()).load():
        owlready2.sync_reasoner(world, debug=0)
        world["oai:x:d"].is_a.append(world[str(OOR.Cluster)])
        with pytest.raises(owlready2.OwlReadyInconsistentOntologyError):
            owlready2.sync_reasoner(world, debug=0)


def test_the_rdf_has_the_schema_of_all_that_it_uses(services):
    load(services)
    graph = rdflib.Graph().parse(data=exported(services, "rdf"), format="xml")
    used = {name for name in graph.predicates() if name in OOR}
    assert OOR.datestamp in used
    assert used <= set(graph.subjects(rdflib.RDF.type, rdflib.RDF.Property))
    assert (OOR.Cluster, rdflib.RDF.type, rdflib.RDFS.Class) in graph


def test_any_indexed_repository_can_be_written_as_one(services):
    services.import_turtle(
        "tangle",
        """:a skos:prefLabel "energy"@en . :b skos:prefLabel "weather"@en . :d skos:prefLabel "coal"@en .
        :c skos:prefLabel "wind"@en ; skos:broader :a, :b .
        :x skos:prefLabel "hens"@en ; skos:broader :y . :y skos:prefLabel "eggs"@en ; skos:broader :x .""",
    )
    records = {"1": {"title": "Coal", "subject": "wind"}, "2": {"title": "On eggs"}, "3": {"title": "Nothing"}}
    fill(services, records, thesaurus="tangle")
    assert outline(exported(services, repository="r")) == [
        (1, "energy", ""),
        (2, "wind", "1"),
        (1, "hens", ""),
        (2, "eggs", "2"),
    ]
    assert services.ExportOntology(repository="r")[0].unplaced_count == 1
    with pytest.raises(InvalidInputError, match="under energy and weather"):
        services.MergeCluster(repository="r", cluster="wind")
    assert services.MergeCluster(repository="r", cluster="wind", into="weather").unconfirmed_count == 1


@pytest.mark.parametrize(
    ("xml", "message"),
    [
        (ontology((1, "a", ""), (3, "b", "")), "line 3: this cluster has level 3"),
        (ontology((0, "a", "")), "number from 1"),
        (ontology((1, " ", "")), "no label"),
        (ontology(), "no <cluster>"),
        (XML[:-30], "not well formed"),
        ("title\nx", "not an ontology of records"),
        ('<!DOCTYPE o [<!ENTITY e SYSTEM "other.xml">]>' + XML, "External entities are refused"),
    ],
    ids=range(7),
)
def test_a_bad_file_leaves_nothing_behind(services, xml, message):
    with pytest.raises(InvalidInputError, match=message):
        load(services, xml)
    assert (list(services.app.shelf.editions), services.ListRepositories().repositories) == (["energy"], [])


def test_a_bad_record_is_named_and_the_rest_go_on(services):
    report = load(services, XML.replace(record("a"), "<record><identifier>bare</identifier></record>")).report
    assert (report.added_count, [(bad.place, bad.identifier) for bad in report.bad_records]) == (
        5,
        [("line 2", "bare")],
    )


def test_it_replaces_no_ordinary_thesaurus_and_is_for_managers(library):
    for options in ({"repository": "r"}, {"thesaurus": "energy"}, {"repository": "r", "thesaurus": "new"}):
        with pytest.raises(ConflictError):
            load(library, **options)
    load(library)
    with pytest.raises(PermissionDeniedError):
        load(library.user("editor", "editor", "o"))
    assert load(library.user("manager", "manager", "o")).clusters.unchanged


def test_the_commands(tmp_path):
    usefor = Command(tmp_path / "data")
    assert "Clusters: 8" in usefor("records", "import-ontology", "-", "-r", "o", stdin=XML)
    assert "is accepted" in usefor("records", "merge-cluster", "turbines", "-r", "o", "--accept")
    assert outline(usefor("records", "export-ontology", "-r", "o").encode()) == MERGED


@pytest.mark.parametrize(
    "content",
    [
        XML.encode(),
        f'<?xml version="1.0" encoding="UTF-16"?><!-- <saved> -->{XML}'.encode("utf-16"),
        re.sub("<(/?)", r"<\1o:", XML).replace(" date=", ' xmlns:o="http://example.org/o" date=').encode(),
    ],
    ids=["plain", "utf-16", "prefix"],
)
def test_it_is_not_imported_as_plain_records(services, content):
    with pytest.raises(InvalidInputError, match="records import-ontology"):
        services.ImportRecords(repository="o", content=content)
    assert not services.ListRepositories().repositories
