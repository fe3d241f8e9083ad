import gzip
import io
import zipfile

import openpyxl
import pytest
import rdflib

from tests.samples import EX
from tests.server.repositories.library import (
    RECORDS,
    change,
    fill,
    found,
    jsonl,
    oai_list,
    oai_record,
    record,
    subjects,
)
from usefor import InvalidInputError, LimitError
from usefor_server.repositories.readers import record_file

DC = "http://purl.org/dc/elements/1.1/"
TABLE = 'id,title,creator\n1,"Años, días","Peña, Ana||Ito"\n'
FILES = {
    "oai": oai_list(
        oai_record("1", "Años, días", more="<dc:creator>Peña, Ana</dc:creator><dc:creator>Ito</dc:creator>")
    ),
    "json lines": jsonl({1: {"title": "Años, días", "creator": ["Peña, Ana", "Ito"]}}),
    "json array": '[\n {\n "id": 1, "dc:title": "Años, días",\n "authors": ["Peña, Ana", {"name": "Ito"}]}]'.encode(),
    "json in a wrapper": '{"title": "Export", "records": [{"id": 1, "title": "Años, días", "creator": '
    '[{"value": "Peña, Ana"}, "Ito"]}]}'.encode(),
    "json over lines": '// saved\n{"id": 1.0, "title": "Años, días",\n "date": NaN, '
    '"creator": ["Peña, Ana", "Ito"]}'.encode(),
    "xml in two wrappers": f"""<records><record><data><x:dc xmlns:x="urn:x" xmlns:dc="{DC}">
        <dc:title>Años, días</dc:title><dc:creator>Peña, Ana</dc:creator><dc:creator>Ito</dc:creator>
        <dc:identifier>1</dc:identifier></x:dc></data></record></records>""".encode(),
    "plural header": TABLE.replace("creator", "Author(s)").encode(),
    "csv": TABLE.encode(),
    "utf-16": TABLE.encode("utf-16"),
    "windows": TABLE.replace("\n", "\r\n").encode("cp1252"),
    "spanish sheet": "Mis registros\n\nID;Título;Autor 1;Autor 2\n1;Años, días;Peña, Ana;Ito\n;;;\n".encode(),
    "dspace": 'id,dc.title[],dc.contributor.author\n1,"Años, días","Peña, Ana||Ito"\n'.encode(),
    "gzip": gzip.compress(TABLE.encode()),
    "turtle": f'@prefix dc: <{DC}> . <1> dc:title "Años, días"; dc:creator "Peña, Ana", "Ito" .'.encode(),
    "turtle list": f"""@prefix dc: <{DC}> . <1> dc:title "Años, días"; dc:creator (<ana> "Ito") .
        <ana> <http://xmlns.com/foaf/0.1/name> "Peña, Ana"; dc:description "A teacher" .
        <> a <{rdflib.OWL.Ontology}>; dc:title "Our records" .""".encode(),
    "turtle sequence": f"""@prefix dc: <https://purl.org/dc/terms/> . <1> dc:title "Años, días";
        dc:creator [ <{rdflib.RDF}_10> "Ito"; <{rdflib.RDF}_2> "Peña, Ana" ] .""".encode(),
    "rdf/xml": f"""<rdf:RDF xmlns:rdf="{rdflib.RDF}" xmlns:dc="{DC}"><rdf:Description rdf:about="1">
        <dc:title>Años, días</dc:title><dc:creator><rdf:Seq><rdf:li>Peña, Ana</rdf:li><rdf:li>Ito</rdf:li></rdf:Seq>
        </dc:creator></rdf:Description></rdf:RDF>""".encode(),
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_record_once(services, name):
    first, second = (fill(services, FILES[name], thesaurus="") for _ in range(2))
    assert (first.added_count, second.unchanged_count, second.repository.record_count) == (1, 1, 1)
    assert not first.bad_count
    values = [(value.element, value.text) for value in record(services, "1").values if value.element != "identifier"]
    assert values == [("title", "Años, días"), ("creator", "Peña, Ana"), ("creator", "Ito")]


def test_a_workbook_and_named_columns(services):
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["Signatura", "Obra", "Year", "Shelf"], [7, "Wind power", 2015, "B"]):
        workbook.active.append(row)
    workbook.save(content)
    report = fill(services, content.getvalue(), columns={"signatura": "id", "Obra": "title"})
    assert [value.text for value in record(services, "7").values] == ["Wind power", "2015"]
    assert "Not read: Shelf" in report.remarks[0]


def test_the_sheets_of_a_workbook_may_differ(services):
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    workbook.active.title = "Books"
    for row in (["id", "Obra"], [1, "Wind", "a note with no header"]):
        workbook.active.append(row)
    theses = workbook.create_sheet("Theses")
    for row in (["id", "title"], [2, "Water"], [1, "Rivers"]):
        theses.append(row)
    workbook.save(content)
    report = fill(services, content.getvalue(), columns={"Obra": "title"})
    [bad] = report.bad_records
    assert (report.added_count, bad.place, "at row 2 of Books" in bad.problem) == (2, "row 3 of Theses", True)


@pytest.mark.parametrize(
    "content",
    [b"id,code,obra,shelf,note\n1,7,Wind,B,x\n", jsonl({1: {"code": 7, "obra": "Wind", "shelf": "B", "note": "x"}})],
)
def test_named_columns_outrank_the_headers_and_unread_ones_are_listed(services, content):
    report = fill(services, content, columns={"Code": "id", "obra": "title", "note": "ignore"})
    assert record(services, "7").title == "Wind"
    assert [remark.partition(".")[0] for remark in report.remarks] == ["Not read: shelf"]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"obra": "heading"}, "cannot hold 'heading'"),
        ({"obro": "title"}, "no column is headed 'obro'.*id, obra"),
        ({}, "It starts with: id, obra"),
    ],
)
def test_a_mistake_in_naming_columns_is_explained(services, columns, message):
    with pytest.raises(InvalidInputError, match=message):
        fill(services, b"id,obra\n1,Wind\n", columns=columns)


def test_a_sign_in_place_of_an_id_is_no_identifier(services):
    assert fill(services, b"id,dc.title\n+,One\n+,Two\n").added_count == 2


def test_what_only_describes_a_value_is_no_record(services):
    turtle = """@prefix : <http://purl.org/dc/terms/> . <1> :title "Wind"; :license <http://example.org/by>;
        :isPartOf [ :title "A journal" ], <2> . <http://example.org/by> :title "CC BY" . <2> :title "A book" ."""
    fill(services, turtle.encode())
    assert sorted(found(services)) == ["1", "2"]
    assert [value.text for value in record(services, "1").values] == ["Wind", "http://example.org/by", "A journal", "2"]


def test_subjects_cannot_be_confirmed_with_no_thesaurus(services):
    assert "no thesaurus" in fill(services, thesaurus="", confirm_subjects=True).remarks[0]


def test_records_with_no_identifier_are_not_repeated(services):
    for _ in range(2):
        report = fill(services, b"title,date\nOne,2001\nOne,2002\n")
    assert report.repository.record_count == 2


@pytest.mark.parametrize(
    ("content", "place", "problem"),
    [
        (oai_list(oai_record("a"), oai_record("b", "R&D"), oai_record("c")), "line 4", "not well formed"),
        (oai_list(oai_record("a"), oai_record("b").replace("</record>", ""), oai_record("c")), "line 5", "well formed"),
        (oai_list(oai_record("a"), oai_record(""), oai_record("c")), "line 4", "no identifier"),
        (oai_list(oai_record("a"), oai_record("b", ""), oai_record("c")), "line 4", "no Dublin Core"),
        (oai_list(oai_record("a"), oai_record("c"))[:-24], "the end", "stops short"),
        (b'{"id": "a", "text": "x"}\n{"id": \n{"id": "c", "text": "y"}\n', "line 2", "not valid JSON"),
        (rb'[{"id": "a", "text": "x"}, {"id": "\ud800", "\udc00": 1}, {"id": "c", "text": "y"}]', "object 2", "no Dub"),
        (b'id,title\na,x\nb,"never closed\nc,y\n', "row 3", "never closed"),
        (b"id,title\na,x\nb,one, two\nc,y\n", "row 3", "3 cells under 2"),
        (b"id,title,date\na,x\nc,1984\nTotal,,6060\n", "row 4", "row of totals"),
        (b"id,title\na,x\na,another\nc,y\n", "row 3", "repeats the record at row 2"),
    ],
)
def test_a_bad_record_is_named_and_the_rest_go_on(services, content, place, problem):
    [bad] = fill(services, content, thesaurus="").bad_records
    assert (bad.place, problem in bad.problem) == (place, True)
    assert sorted(found(services)) == ["a", "c"]


def test_xml_reads_alike_wherever_its_chunks_end(services, monkeypatch):
    title = "<![CDATA[é <record><header> ]]>&amp;\x0b&#1;"
    content = oai_list(oai_record("a", title), f"<!-- {oai_record('b')} -->", oai_record("c"))
    for size in (64, 97, 131, 257):
        monkeypatch.setattr(record_file, "_CHUNK", size + 100)
        assert not fill(services, content, f"r{size}", "").bad_count
        assert found(services, repository=f"r{size}") == ["c", "a"]
        assert record(services, "a", f"r{size}").title == "é <record><header> &"


def two_files():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("a.csv", TABLE)
        archive.writestr("b.csv", TABLE)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"%PDF-1.4\n\x00\x81\xff", "not OAI-PMH XML"),
        (b"<html><body>Hello</body></html>", "no Dublin Core records"),
        (b'<!DOCTYPE x [<!ENTITY e SYSTEM "other.txt">]>' + oai_list(oai_record("a", "&e;")), "entities"),
        (gzip.compress(TABLE.encode())[:-9], "damaged"),
        (two_files(), "holds 2 files"),
    ],
    ids=range(6),
)
def test_a_file_that_cannot_be_read_makes_no_repository(services, content, message):
    with pytest.raises(InvalidInputError, match=message):
        fill(services, content)
    assert not services.ListRepositories().repositories


def test_a_compression_bomb_is_refused(services):
    with pytest.raises(LimitError, match="expands"):
        fill(services, gzip.compress(b" " * 40 * 2**20))


def test_a_newer_header_wins_and_a_deleted_one_removes(services):
    fill(services, oai_list(oai_record("a", "New", "2021-01-01", ["x:y"]), oai_record("b")))
    report = fill(services, oai_list(oai_record("a", "Old", "2019-01-01"), oai_record("b", None, "2022-01-01")))
    assert (report.unchanged_count, report.deleted_count, found(services)) == (1, 1, ["a"])
    kept = record(services, "a")
    assert (kept.title, kept.sets, kept.provider) == ("New", ["x:y"], "http://example.org/oai")
    assert found(services, filters=[{"field": "set", "value": "x"}]) == ["a"]


def exported(services, **options):
    return b"".join(piece.content for piece in services.ExportRecords(repository="r", **options))


@pytest.mark.parametrize("name", ["turtle", "rdfxml", "oai", "csv"])
def test_an_export_can_be_imported_with_its_subjects(library, name):
    fill(library, {"odd <id> 1": {"title[es]": '=1+1 <b> & "x"', "dcterms:issued": "2001"}})
    change(library, "rivers", confirm=[EX + "water"])
    assert fill(library, exported(library, format=name), "copy").added_count == len(RECORDS) + 1
    title, date = record(library, "odd <id> 1", "copy").values
    assert (title.text, title.language, date.text) == ('=1+1 <b> & "x"', "es", "2001")
    assert subjects(library, "rivers", "copy") == {"water": "keyword", "rivers": "keyword"}


@pytest.mark.parametrize(("name", "syntax"), [("turtle", "turtle"), ("rdfxml", "xml")])
def test_rdf_has_subjects_and_links_as_uris(library, name, syntax):
    change(library, "rivers", confirm=[EX + "water"], link=[{"relation": "isPartOf", "identifier": "wind"}])
    graph = rdflib.Graph().parse(data=exported(library, format=name, confirmed_only=True), format=syntax)
    rivers, wind = (rdflib.URIRef(f"urn:usefor:record:{name}") for name in ("rivers", "wind"))
    assert set(graph.subject_objects(rdflib.DCTERMS.subject)) == {(rivers, rdflib.URIRef(EX + "water"))}
    assert (wind, rdflib.DCTERMS.hasPart, rivers) in graph


def test_the_name_of_the_output_chooses_the_format_or_else_is_refused(library, usefor, tmp_path):
    usefor("records", "export", "-r", "r", "-o", tmp_path / "out.CSV")
    assert (tmp_path / "out.CSV").read_text("utf-8-sig").startswith("id,dc.title")
    assert "--format" in usefor.error("records", "export", "-r", "r", "-o", tmp_path / "out.xlsx")


def test_a_spreadsheet_does_not_run_a_title(library):
    fill(library, {"sum": {"title": "=1+1"}})
    assert b"'=1+1" in exported(library, format="csv")
