"""check, diff and align, as RPCs and as commands; and Normalize in a target thesaurus."""

import json

import pytest

from tests.harness import Command, Services
from tests.samples import EX, PREFIXES
from usefor import ConflictError, InvalidInputError, NotFoundError
from usefor_proto.v1 import quality_pb2 as pb
from usefor_server.access import ANONYMOUS

FIRST = """
:a skos:prefLabel "animales"@es, "animals"@en .
:b skos:prefLabel "aves"@es, "birds"@en ; skos:broader :a .
:c skos:prefLabel "cuervos"@es, "crows"@en .
"""
SECOND = FIRST.replace('"aves"', '"pájaros"') + ":a skos:broader :b ."
OTHER = f"""
<urn:o:1> skos:prefLabel "Animal"@es .
<urn:o:2> skos:prefLabel "Córvidos"@es ; skos:altLabel "Cuervo"@es ; skos:closeMatch <{EX}c> .
"""


@pytest.fixture
def services(tmp_path):
    services = Services(tmp_path / "data")
    for name, turtle in (("zoo", FIRST), ("zoo", SECOND), ("other", OTHER)):
        services.import_turtle(name, turtle)
    return services


@pytest.fixture
def files(tmp_path):
    paths = [tmp_path / name for name in ("first.ttl", "second.ttl", "other.ttl")]
    for path, turtle in zip(paths, (FIRST, SECOND, OTHER), strict=True):
        path.write_text(PREFIXES + turtle)
    return paths


def test_findings_come_in_pages_with_their_totals(services):
    first = services.CheckThesaurus(thesaurus="zoo", language="es", page_size=1)
    second = services.CheckThesaurus(thesaurus="zoo", language="es", page_token=first.next_page_token)
    assert (first.version, first.error_count, first.warning_count, second.next_page_token) == (2, 1, 1, "")
    (cycle,), (orphan,) = first.findings, second.findings
    assert (cycle.rule, cycle.severity, orphan.rule) == ("cycle", pb.SEVERITY_ERROR, "orphan")
    assert [concept.label for concept in cycle.concepts] == ["animales", "pájaros"]
    assert "broader link" in cycle.remedy
    assert services.CheckThesaurus(thesaurus="zoo", version=1).error_count == 0
    services.import_turtle("zoo", FIRST)
    with pytest.raises(ConflictError):
        services.CheckThesaurus(thesaurus="zoo", page_token=first.next_page_token)


def test_the_last_two_versions_are_compared(services):
    answer = services.DiffVersions(thesaurus="zoo", kinds=[pb.CHANGE_KIND_RENAMED], migration=True)
    assert (answer.old_version, answer.new_version) == (1, 2)
    assert [count.kind for count in answer.counts] == [pb.CHANGE_KIND_RENAMED, pb.CHANGE_KIND_MOVED]
    assert [(c.language, c.before[0].label, c.after[0].label) for c in answer.changes] == [("es", "aves", "pájaros")]
    assert "aves,pájaros,es,renamed" in answer.migration_csv
    assert services.DiffVersions(thesaurus="zoo", old_version=2).identical


def test_an_alignment_follows_a_new_version_of_its_target(services):
    def targets(**fields):
        return [
            x.target.label for x in services.AlignThesauri(thesaurus="zoo", target_thesaurus="other", **fields).mappings
        ]

    assert targets() == ["Animal", "Córvidos"]
    assert targets(min_score=0.8) == ["Animal"]
    services.import_turtle("other", OTHER.replace("Animal", "Planta"))
    assert targets() == ["Córvidos"]
    assert targets(target_version=1) == ["Animal", "Córvidos"]


@pytest.mark.parametrize(
    ("method", "fields", "error", "words"),
    [
        ("CheckThesaurus", {"rules": ["nope"]}, InvalidInputError, "The rules are"),
        ("CheckThesaurus", {"version": 9}, NotFoundError, "1 to 2"),
        ("CheckThesaurus", {"language": "!"}, InvalidInputError, "not a language tag"),
        ("DiffVersions", {"new_version": 1}, InvalidInputError, "no version before 1"),
        ("DiffVersions", {"old_thesaurus": "secret"}, NotFoundError, "no thesaurus named"),
        ("AlignThesauri", {"target_thesaurus": "secret"}, NotFoundError, "no thesaurus named"),
        ("AlignThesauri", {}, InvalidInputError, "target_thesaurus"),
        ("AlignThesauri", {"target_thesaurus": "other", "min_score": 50}, InvalidInputError, "from 0 to 1"),
        ("AlignThesauri", {"target_thesaurus": "other", "format": 9}, InvalidInputError, "SSSOM"),
    ],
)
def test_bad_requests(services, method, fields, error, words):
    services.import_turtle("secret", FIRST, private=True)
    with pytest.raises(error, match=words):
        getattr(services.acting_as(ANONYMOUS), method)(thesaurus="zoo", **fields)


def test_normalize_answers_in_a_target_thesaurus(services):
    answer = services.Normalize(thesaurus="zoo", text="pájaros y cuervos", language="es", target_thesaurus="other")
    assert answer.normalized_text == "pájaros y Córvidos"
    assert [[(c.uri, c.source_uri) for c in m.candidates] for m in answer.mentions] == [[], [("urn:o:2", EX + "c")]]


def test_check_suits_continuous_integration(files, tmp_path):
    usefor = Command(tmp_path / "no data folder")
    failed = usefor.run("check", files[1])
    assert failed.returncode == 1
    assert 'circle through "animals" and "birds"' in failed.stdout
    assert usefor.run("check", files[1], "--ignore", "cycle").returncode == 0
    assert usefor.run("check", files[0], "--fail-on", "warning").returncode == 1
    assert usefor.run("check", "missing.ttl").returncode == 2
    assert "no rule named 'orphans'" in usefor.error("check", "missing.ttl", "--rule", "orphans")
    assert not usefor.data_dir.exists()


@pytest.mark.slow
def test_a_file_and_a_stored_version_give_the_same_findings(usefor, server, tmp_path):
    many = "".join(f':c{n} skos:prefLabel "c{n}"@en .' for n in range(1_200))
    (file := tmp_path / "many.ttl").write_text(PREFIXES + many)
    Services(usefor.data_dir).import_turtle("many", many)
    findings = usefor.json("check", file)["findings"]
    assert len(findings) == 1_200
    assert usefor.json("check", "-t", "many@1", "--server", server.grpc_address)["findings"] == findings


def test_diff_takes_files_versions_or_one_of_each(usefor, files, tmp_path):
    assert "aves -> pájaros [es]" in usefor("diff", files[0], files[1], "--migration", tmp_path / "moves.csv")
    table = (tmp_path / "moves.csv").read_bytes().decode()
    assert usefor("diff", "-t", "zoo", 1, 2, "--format", "csv") == table
    assert usefor("diff", "zoo@1", files[1], "--format", "csv") == table
    assert "No differences" in usefor("diff", "-t", "zoo", files[1])


def test_diff_says_that_it_guessed_an_encoding(usefor, files):
    files[1].write_bytes((PREFIXES + SECOND).encode("cp1252"))
    assert "second.ttl: Encoding: cp1252 (guessed)" in usefor.run("diff", files[0], files[1]).stderr


def test_diff_mentions_what_the_reader_warned_of(usefor, files):
    files[1].write_text(PREFIXES + ':a skos:prefLabel "animales"@es; skos:broader :b . :b skos:broader :a .')
    assert "second.ttl: `usefor check` lists" in usefor.run("diff", files[0], files[1]).stderr


def test_align_writes_each_format(usefor, files, tmp_path):
    usefor("align", files[0], "other", "--output", tmp_path / "zoo.sssom.tsv")
    assert "source:a\tanimales\tskos:exactMatch\ttarget:1" in (tmp_path / "zoo.sssom.tsv").read_text()
    assert f"<{EX}a> skos:exactMatch <urn:o:1> ." in usefor("align", "zoo", "other", "--format", "skos")
    assert json.loads(usefor("align", "-t", "zoo", "other", "-f", "json"))["mapping_count"] == 2
    assert '"cuervos" = "Cuervo"; already stated' in usefor("align", files[0], files[2])
