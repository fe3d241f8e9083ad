import csv
import io
import re
from pathlib import Path

import pytest
import rdflib

pytest.importorskip("pyshacl")

import pyshacl

from tests.harness import Command
from tests.samples import shared_file
from tests.server.repositories.library import fill, record
from usefor import InvalidInputError, NotFoundError, PermissionDeniedError, StorageError
from usefor_server.access import Caller, Role
from usefor_server.repositories.profiles.normalizing import FACT, RecordNormalizer
from usefor_server.repositories.profiles.profile import profile_named
from usefor_server.repositories.repository import Repositories
from usefor_server.repositories.store import RecordStore

EU, AR = "info:eu-repo/semantics/", "info:ar-repo/semantics/"
VERSION = EU + "acceptedVersion"
GOOD = {
    "title": "El agua: un estudio (1990 - 1995)",
    "creator": "Pérez, Ana",
    "contributor": "Gil, Eva",
    "description": "Fil: Pérez, Ana. Universidad Nacional del Nordeste; Argentina",
    "type": [EU + "masterThesis", AR + "tesis de maestría", VERSION],
    "rights": EU + "openAccess",
    "date": "25/04/2011",
    "language": "Español",
    "coverage": "Chaco",
}
FAULTS = {
    "title-required": {"title": []},
    "subtitle-after-colon": {"title": "El agua. Un estudio"},
    "creator-affiliation": {"creator": ["Pérez, Ana", "=Ríos, Juan"]},
    "driver-type-required": {"type": [AR + "libro", VERSION]},
    "snrd-type-required": {"type": [EU + "book", VERSION]},
    "one-type": {"type": [EU + "review", AR + "reseña artículo", AR + "revisión literaria", VERSION]},
    "types-agree": {"type": [EU + "doctoralThesis", "Tesis de grado", VERSION]},
    "thesis-director": {"contributor": []},
    "date-ambiguous": {"date": "03/04/2011"},
    "date-iso-8601": {"date": "31/02/2011"},
    "language-iso-639-3": {"language": "marciano"},
    "coverage-iso-3166": {"coverage": "Macondo"},
    "unknown-term": {"type": [*GOOD["type"], EU + "artcle"]},
    "version-stated": {"type": GOOD["type"][:2]},
    "access-stated": {"rights": "CC BY"},
}
LOCAL = {"a": GOOD | {"type": "TAZ-PFC", "date": "03/04/2011", "rights": "CC BY", "coverage": "NEA"}}
TABLE = """Equivalencias
valor local;tipo;versión
taz-pfc;Trabajo final de grado;accepted
CC BY;acceso abierto
coverage;NEA;Chaco;AR-W
date;DD/MM/YYYY;YYYY-MM-DD
TESIS;doctoralThesis
"""


@pytest.fixture
def faulty(services):
    fill(services, {"good": GOOD} | {rule: GOOD | fault for rule, fault in FAULTS.items()}, thesaurus="")
    return services


def table(text, encoding="utf-8"):
    return {"content": text.encode(encoding), "file_name": "t.csv"}


def exported(services, format, **options):
    return b"".join(p.content for p in services.ExportNormalizedRecords(repository="r", format=format, **options))


def test_each_rule_finds_its_own_fault_and_no_other(faulty):
    report = faulty.CheckRecords(repository="r", language="es")
    assert [(found.identifier, found.rule) for found in report.findings] == [(rule, rule) for rule in FAULTS]
    assert [rule.rule for rule in report.rules] == list(FAULTS)
    assert (report.record_count, report.conforming_count) == (16, 5)
    found = {finding.rule: finding for finding in report.findings}
    assert found["creator-affiliation"].value == "=Ríos, Juan"
    assert found["date-ambiguous"].alternatives == ["2011-03-04", "2011-04-03"]
    assert found["thesis-director"].remedy == "Añada a su director como dc:contributor."
    rows = list(csv.DictReader(io.StringIO(exported(faulty, "report").decode("utf-8-sig"))))
    assert [row["value"] for row in rows if row["rule"] == "creator-affiliation"] == ["'=Ríos, Juan"]
    assert {row["reading"] for row in rows if row["value"] == "Chaco"} == {"AR-H"}


def test_the_shortcuts_agree_with_one_plain_run_of_pyshacl(faulty):
    profile, data = profile_named("snrd", faulty.data_dir), rdflib.Graph()
    for each in RecordStore(faulty.app.database, Repositories(faulty.app.database).named("r")).records():
        data.add((node := rdflib.URIRef("urn:x:" + each.identifier), rdflib.RDF.type, rdflib.URIRef(FACT + "Record")))
        for name, texts in RecordNormalizer(profile).normalized(each).facts.items():
            data += [(node, rdflib.URIRef(name), rdflib.Literal(text)) for text in texts]
    _, results, _ = pyshacl.validate(data, shacl_graph=rdflib.Graph().parse(data=profile.shapes, format="turtle"))
    rows = results.query(
        "SELECT ?n ?s { [] sh:result [ sh:focusNode ?n ; sh:sourceShape ?s ] }", initNs={"sh": rdflib.SH}
    )
    ours = {(found.identifier, found.rule) for found in faulty.CheckRecords(repository="r").findings}
    assert {(node.removeprefix("urn:x:"), shape.partition("#")[2]) for node, shape in rows} == ours


def test_types_agree_only_in_their_pairs(services):
    pairs = {
        "bachelorThesis": ["tesis de grado", "trabajo final de grado"],
        "masterThesis": ["tesis de maestría"],
        "doctoralThesis": ["tesis doctoral"],
        "review": ["reseña artículo", "revisión literaria"],
    }
    every = [(driver, snrd) for driver in pairs for own in pairs.values() for snrd in own]
    fill(services, {f"{d}/{s}": GOOD | {"type": [EU + d, AR + s, "Artículo", VERSION]} for d, s in every}, thesaurus="")
    found = [(finding.rule, finding.identifier) for finding in services.CheckRecords(repository="r").findings]
    assert found == [("types-agree", f"{d}/{s}") for d, s in every if s not in pairs[d]]


def test_a_mapping_table_normalizes_and_the_originals_stay(services):
    fill(services, LOCAL)
    before = record(services, "a")
    assert services.CheckRecords(repository="r").conforming_count == 0
    services.SetValueMappings(repository="r", mapping_table=table(TABLE, "utf-16"))
    report = services.CheckRecords(repository="r")
    assert (report.findings, [unused.value for unused in report.unused_mappings]) == ([], ["TESIS"])
    content = exported(services, "oai")
    values = re.findall(r"<dc:(?:type|date|coverage|language)>(.*)<", content.decode())
    assert {"2011-04-03", "AR-H", "AR-W", "spa"} < set(values)
    assert values[-4:] == [EU + "bachelorThesis", AR + "trabajo final de grado", VERSION, "TAZ-PFC"]
    assert record(services, "a") == before

    fill(services, content, repository="again")
    again = services.CheckRecords(repository="again")
    assert (again.findings, again.changes) == ([], [])
    services.SetValueMappings(repository="r")
    assert services.CheckRecords(repository="r").conforming_count == 0


def test_headers_may_put_the_columns_in_any_order_among_notes(library):
    text = "SNRD,Notas,Tipo local,Campo\nlibro,por ahora,Monografía,\nChaco,,NEA,dc.coverage\n"
    mappings = library.SetValueMappings(repository="r", mapping_table=table(text)).mappings
    assert [(m.element, m.value, *m.targets) for m in mappings] == [
        ("type", "Monografía", AR + "libro"),
        ("coverage", "NEA", "AR-H"),
    ]


def test_the_report_follows_the_records(faulty):
    assert faulty.CheckRecords(repository="r", identifier="date-ambiguous").findings
    fill(faulty, {"date-ambiguous": GOOD}, thesaurus="")
    assert not faulty.CheckRecords(repository="r", identifier="date-ambiguous").findings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("TAZ-PFC,tesis de gardo\n", "row 1: 'tesis de gardo' is not a value"),
        ("TAZ-PFC,libro\nTAZ-TFM\n", "row 2: it needs a local value and"),
        ("date,DD/MM/YYYY,YYYY-MM-DD\ndate,MM/DD/YYYY,YYYY-MM-DD\n", "both the day and the month first"),
        ("local,type\n", "maps nothing"),
        ("", "maps nothing"),
    ],
)
def test_a_bad_table_is_refused_with_its_row(library, text, message):
    with pytest.raises(InvalidInputError, match=message):
        library.CheckRecords(repository="r", mapping_table=table(text))


def test_roles_and_privacy(library):
    with pytest.raises(PermissionDeniedError):
        library.user("editor", "editor", "energy").SetValueMappings(repository="r", mapping_table=table(TABLE))
    library.SetRepository(repository="r", private=True)
    stranger = library.acting_as(Caller("", Role.ANONYMOUS))
    for method in ("CheckRecords", "ExportNormalizedRecords", "GetValueMappings", "ExportOntology"):
        with pytest.raises(NotFoundError):
            getattr(stranger, method)(repository="r")


def test_the_queries_of_the_manual_are_answered(services, tmp_path):
    fill(
        services, {"oai:x:1": GOOD, "2": GOOD | {"title": "Otro"}, "3": GOOD | {"creator": "Ríos, Juan"}}, thesaurus=""
    )
    (path := tmp_path / "model.owl").write_bytes(exported(services, "owl"))
    graph, manual = rdflib.Graph().parse(path), Path(__file__).parents[4] / "docs/profiles.md"
    by_author, type_of = re.findall(r"```sparql\n(.*?)```", manual.read_text("utf-8"), re.DOTALL)
    by_author = by_author.replace("Surname, Name", GOOD["creator"])
    assert sorted(str(row.title) for row in graph.query(by_author)) == [GOOD["title"], "Otro"]
    assert [str(row.type) for row in graph.query(type_of)] == ["tesis de maestría"]

    world = pytest.importorskip("owlready2").World()
    world.get_ontology(path.as_uri()).load()
    thesis = world["oai:x:1"]
    assert (thesis.is_a, thesis.hasContent.coverage) == ([world["urn:usefor:snrd#LearningObject"]], ["AR-H"])
    assert "coverage: Chaco" in thesis.originalValue
    assert "Nordeste" in thesis.hasIntellectualProperty.creator[0].affiliation[0]


def test_another_profile_is_two_files_in_the_data_folder(library):
    (folder := library.data_dir / "profiles" / "mine").mkdir(parents=True)
    (folder / "profile.toml").write_text('format = 1\ntitle = "Mine"\n')
    (folder / "shapes.ttl").write_text(
        f"""@prefix sh: <http://www.w3.org/ns/shacl#> .
        <urn:mine#short> sh:targetClass <{FACT}Record> ; sh:message "Too long." ;
            sh:property [ sh:path <http://purl.org/dc/elements/1.1/title> ; sh:maxLength 5 ] ."""
    )
    fill(library, {"x": {"title": "Sun"}, "y": {"title": "Sunshine"}}, repository="s")
    [found] = library.CheckRecords(repository="s", profile="mine").findings
    assert (found.identifier, found.rule, found.problem, found.value) == ("y", "short", "Too long.", "Sunshine")
    (folder / "profile.toml").write_text('format = 1\ntitle = "Mine"\ncolour = 1\n')
    with pytest.raises(StorageError, match="colour"):
        library.CheckRecords(repository="s", profile="mine")


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ('sh:path <urn:usefor:fact#has> ; sh:pattern "(" .', "rule one of the profile is not valid"),
        ('sh:path <urn:usefor:fact#has> ; sh:minCount "x" .', "rule one of the profile is not valid"),
        ('sh:message "never closed', "not valid Turtle"),
        ("sh:path", "not valid Turtle"),
    ],
)
def test_a_faulty_profile_saved_by_notepad_is_explained(library, rule, message):
    (folder := library.data_dir / "profiles" / "mine").mkdir(parents=True)
    (folder / "profile.toml").write_text('format = 1\ntitle = "Mío"\n', "utf-16")
    start = f"@prefix sh: <{rdflib.SH}> . # año\n<urn:mine#one> sh:targetClass <{FACT}Record> ; "
    (folder / "shapes.ttl").write_text(start + rule, "cp1252")
    with pytest.raises(StorageError, match=message):
        library.CheckRecords(repository="r", profile="mine")


def test_without_the_extra_the_command_says_how_to_get_it(library, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys\nsys.modules.update(pyshacl=None, pycountry=None)\n")
    error = Command(library.data_dir).error("records", "check", "-r", "r", PYTHONPATH=str(tmp_path))
    assert "pip install 'usefor[profiles]'" in error


def test_the_command(faulty, tmp_path):
    usefor = Command(faulty.data_dir)
    done = usefor.run("records", "check", "-r", "r", "--limit", 0, "--fail-on", "error", "--csv", tmp_path / "r.csv")
    assert done.returncode == 1
    assert "5 of 16 records have no errors" in done.stdout
    assert "date-ambiguous: 03/04/2011 (2011-03-04 or 2011-04-03?)" in done.stdout
    assert "types-agree" in (tmp_path / "r.csv").read_text("utf-8")


@pytest.mark.slow
def test_zaguan(services):
    fill(services, shared_file("data/records/zaguan-3000.xml.gz").read_bytes(), thesaurus="", language="es")
    types = "TAZ-TFG,trabajo final de grado\nTAZ-PFC,trabajo final de grado\nTAZ-TFM,masterThesis\nTESIS,tesis doctoral"
    report = services.CheckRecords(repository="r", mapping_table=table(types))
    errors = {rule.rule: rule.record_count for rule in report.rules if rule.record_count and rule.severity == 3}
    assert errors == {"creator-affiliation": 3000, "thesis-director": 1}
    assert [change.normalized for change in report.changes if change.original == "fre"] == [["fra"]]
