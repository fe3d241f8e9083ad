import datetime
import hashlib
import io
import re
import unicodedata
import zipfile

import openpyxl
import pytest
import xlwt

from tests.normalizer.formats.outlines import (
    BOATS,
    compounds,
    concept_named,
    labels,
    notes,
    outline,
    read,
    remarks,
    warnings,
)
from usefor._errors import LimitError, ThesaurusFileError

ROWS = "vehículos,,,\nbarcos,buques|navíos,vehículos,puertos\npuertos,,,\n"
CLEAN = "term,UF,BT,RT\n" + ROWS
RELATIONS = "barcos,UF,buques\nnavíos,USE,barcos\nvehículos,NT,barcos\nbarcos,RT,puertos\n"


@pytest.mark.parametrize(
    "header",
    [
        "Preferred term,Non-preferred terms,Broader term,Related terms",
        "prefLabel,altLabel,broader,related",
        "skos:prefLabel@es,skos:altLabel@es,skos:broader,skos:related",
        "name,synonyms,parent,see also",
        "Descriptor,Used for,Broader Term (BT),Related Term (RT)",
        "Término,Usado por,Término genérico,Términos relacionados",
        "Descriptor,No descriptores,Término general,Véase también",
        "TÉRMINO PREFERENTE,SINÓNIMOS,TG,TR",
        "Terme,Sinònims,Terme genèric,Termes relacionats",
        "Terme preferit,Termes no preferits,Terme més ampli,Vegeu també",
        "Descripteur,Employé pour,Terme générique,Termes associés",
        "Libellé,EP,TG,TA",
        "label_es,alt_labels_es,parent_label,related_labels",
        "PT,UF,BT,RT",
    ],
)
def test_headers(header):
    assert outline(read(f"{header}\n{ROWS}")) == BOATS


@pytest.mark.parametrize(
    "table",
    [
        "term,relation,target\n" + RELATIONS,
        "Término,Relación,Término relacionado\n" + RELATIONS,
        "subject,predicate,object\n" + RELATIONS,
        "source,type,target\n" + RELATIONS,
        "Term 1,Rel,Term 2\n" + RELATIONS,
        "a,b,c\n" + RELATIONS,
        RELATIONS,
        "term,USE,BT,RT\nbuques,barcos,,\nnavíos,barcos,,\nbarcos,,vehículos,puertos\nvehículos\npuertos\n",
        "Term,Preferred,BT,RT\nbuques,barcos\nnavíos,barcos\nbarcos,barcos,vehículos,puertos\nvehículos\npuertos\n",
        "id,term,UF 1,UF 2,parent id,related\n1,vehículos\n2,barcos,buques,navíos,1,3\n3,puertos\n",
        "term,UF,UF,BT,RT\nvehículos\nbarcos,buques,navíos,vehículos,puertos\npuertos\n",
        'term,UF,BT,RT\nvehículos\nbarcos,"buques\nnavíos",vehículos,puertos\npuertos\n',
        'term,UF,BT,RT\nvehículos\nbarcos,"buques, navíos",Vehículos,puertos\npuertos\n',
        "term,UF,BT,RT\nvehículos\nbarcos,buques,vehículos,puertos\n,navíos\npuertos\n",
        "term,UF,BT,RT\nvehículos\nbarcos,buques,vehículos\nbarcos,navíos,,puertos\npuertos\n",
        "Nivel 1,Nivel 2,UP,TR\nvehículos\nvehículos,barcos,buques; navíos,puertos\npuertos\n",
        "id,term,UF,BT,RT\n1,vehículos,-,N/A\n2,barcos,buques|navíos,1,3.0\n3,puertos\n",
        "Concept,Preferred label,UF,BT,RT\nc1,vehículos\nc2,barcos,buques|navíos,c1,c3\nc3,puertos\n",
        "Código,Descripción,UP,Código padre,TR\nA,vehículos\nA1,barcos,buques|navíos,A,B\nB,puertos\n",
        "Category,Subcategory,UF,RT\nvehículos,barcos,buques|navíos,puertos\npuertos\n",
        "L1,L2,UF,RT\nvehículos\n,barcos,buques; navíos,puertos\npuertos\n",
        "level,term,UF,RT\n1,vehículos\n2,barcos,buques; navíos,puertos\n1,puertos\n",
    ],
)
def test_shapes(table):
    assert outline(read(table)) == BOATS


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", ",,\n,,,\n\n"),
        CLEAN + CLEAN,
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Tesauro de términos, edición de 2020\nTerms\n\n" + CLEAN,
        "".join(f",{line}\n" for line in CLEAN.splitlines()),
        "\n".join(["term,UF,BT,RT", *reversed(ROWS.splitlines())]),
        "".join('"{}"\n'.format(line.replace(",", '"",""').join(['""', '""'])) for line in CLEAN.splitlines()),
        unicodedata.normalize("NFD", CLEAN),
    ],
)
def test_resavings_give_the_same_statements(content):
    assert read(content)._statements.digest == read(CLEAN)._statements.digest


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def xls(**sheets):
    book, as_date = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for index, value in enumerate(row):
                sheet.write(number, index, value, as_date if isinstance(value, datetime.date) else xlwt.XFStyle())
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(rows_xml):
    names = {name: f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0" for name in ("office", "table", "text")}
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {' '.join(f'xmlns:{k}={v!r}' for k, v in names.items())}><office:body>"
            f'<office:spreadsheet><table:table table:name="A">{rows_xml}</table:table></office:spreadsheet>'
            "</office:body></office:document-content>",
        )
    return file.getvalue()


def ods_row(cells, row_attributes="", attributes=""):
    cell = f'<table:table-cell office:value-type="string" {attributes}><text:p>{{}}</text:p></table:table-cell>'
    padding = '<table:table-cell table:number-columns-repeated="1000"/>'
    return f"<table:table-row {row_attributes}>{''.join(map(cell.format, cells))}{padding}</table:table-row>"


CELLS = [line.split(",") for line in CLEAN.splitlines()]


def test_spreadsheets_give_the_same_statements():
    empty_rows = ods_row([], 'table:number-rows-repeated="1048000"')
    for content in (
        *(workbook(About=[["Made in 2020"]], Data=[["Title"], [], *CELLS]) for workbook in (xlsx, xls)),
        ods("".join(map(ods_row, CELLS)) + empty_rows),
    ):
        assert read(content)._statements.digest == read(CLEAN)._statements.digest


@pytest.mark.parametrize("workbook", [xlsx, xls])
def test_numbers_dates_and_truth_values_read_as_their_text(workbook):
    header = ["id", "term", "parent", "created", "deprecated"]
    typed = workbook(A=[header, [1, "猫", None, datetime.date(2020, 2, 1), False], [2.0, "b", 1, None, True]])
    text = ",".join(header) + "\n1,猫,,2020-02-01,false\n2,b,1,,true\n"
    assert read(typed)._statements.digest == read(text)._statements.digest
    assert read(typed).concept("urn:usefor:2").broader == ("urn:usefor:1",)


@pytest.mark.parametrize("workbook", [xlsx, xls])
def test_a_workbook_that_stops_short_is_refused(workbook):
    with pytest.raises(ThesaurusFileError, match=r"damaged or incomplete|not a spreadsheet that can be read"):
        read(workbook(A=CELLS)[:1500])


@pytest.mark.parametrize("workbook", [xlsx, xls])
def test_two_sheets_of_terms_need_a_choice(workbook):
    content = workbook(Old=[["term"], ["x"]], New=CELLS)
    with pytest.raises(ThesaurusFileError, match='--sheet "Old" or --sheet "New"'):
        read(content)
    assert outline(read(content, sheet="new")) == BOATS
    with pytest.raises(ThesaurusFileError, match="Old, New"):
        read(content, sheet="Other")


def test_sheets_that_expand_without_bound_are_refused():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "term", "x"
    book.save(file := io.BytesIO())
    repeated = ods_row(["x"], 'table:number-rows-repeated="1000000"', 'table:number-columns-repeated="16000"')
    for content in (file.getvalue(), ods(repeated), ods(ods_row(['<text:s text:c="9000000000"/>']))):
        with pytest.raises(LimitError, match="spans more than"):
            read(content)


def test_annif_vocabularies():
    tsv = read('<http://x.org/1>\t"big" science\t12.3\n<http://x.org/2>\tterm, name\n', language="en")
    assert labels(tsv.concept("http://x.org/1")) == {('"big" science', "en", "preferred")}
    assert tsv.concept("http://x.org/1").notations == ("12.3",)
    assert len(tsv.concepts) == 2
    both = read("uri,notation,label_fi,label_en\nhttp://x.org/1,5,kissa,cat\n").concept("http://x.org/1")
    assert labels(both) == {("kissa", "fi", "preferred"), ("cat", "en", "preferred")}


@pytest.mark.parametrize("header", ["es,en", "Español,English", "term (es),term (en)", "Término_spa,Term_ENG"])
def test_a_column_for_each_language(header):
    (concept,) = read(f"{header}\ngato,cat\n").concepts.values()
    assert labels(concept) == {("gato", "es", "preferred"), ("cat", "en", "preferred")}


def test_a_row_for_each_language():
    (concept,) = read("id,lang,label,definition\n1,es,gato,felino\n1,en,cat,\n").concepts.values()
    assert labels(concept) == {("gato", "es", "preferred"), ("cat", "en", "preferred")}
    assert concept.notes[0].language == "es"


def test_labels_are_untagged_unless_a_language_is_given():
    assert read(CLEAN).languages == ()
    assert read(CLEAN, language="es").languages == ("es",)
    assert set(read(CLEAN).concepts) == set(read(CLEAN, language="es").concepts)


def test_minted_uris_never_change():
    assert set(read("term\ncáncer\n").concepts) == {
        "urn:usefor:cancer-" + hashlib.sha256("cáncer".encode()).hexdigest()[:12]
    }
    assert set(read("id,term\nA 1/2,x\n", base="http://x.org/t").concepts) == {"http://x.org/t/A%201%2F2"}
    # Matching folds ø and æ, and may come to fold more. URIs must not follow it.
    thesaurus = read("term,Høyde\nBlåbær ﬁn Straße,1\n")
    assert set(thesaurus.concepts) == {"urn:usefor:blab-r-fin-strasse-ae10c3e377a2"}
    assert {quad.predicate.value for quad in thesaurus._statements} >= {"urn:usefor:property:p75b494ce-h-yde"}


def test_homographs_get_their_own_uris_in_any_order():
    rows = ["Mercury,planet", "Mercury,metal", "mercury,god"]
    first, second = (read("\n".join(["term,definition", *order])) for order in (rows, rows[::-1]))
    assert len(first.concepts) == 3
    assert dict(first.concepts) == dict(second.concepts)


def test_a_link_to_a_homograph_is_not_guessed():
    thesaurus = read("id,term,BT\n1,bank,\n2,bank,\n3,branch,bank\n")
    assert not thesaurus.concept("urn:usefor:3").broader
    assert "row 2 and row 3" in warnings(thesaurus, "ambiguous-link")[0]


def test_a_shared_code_is_a_notation():
    assert [c.notations for c in read("code,term\n7,cats\n7,dogs\n").concepts.values()] == [("7",), ("7",)]


def test_several_descriptors_for_one_entry_term():
    thesaurus = read("term,use\ncarbón\nminería\nminería del carbón,carbón + minería\nhulla,carbón|minería\n")
    assert compounds(thesaurus) == {"minería del carbón": ["carbón", "minería"]}
    assert outline(thesaurus) == {"carbón": {"UF": ["hulla"]}, "minería": {"UF": ["hulla"]}}


def test_commas_inside_terms_do_not_split_them():
    thesaurus = read('term,UF,BT\n"Paris, Texas"\nsickle cell anemia,"anemia, sickle cell","Paris, Texas"\n')
    assert outline(thesaurus)["sickle cell anemia"] == {"UF": ["anemia, sickle cell"], "BT": ["Paris, Texas"]}
    assert '--column "UF=altLabel:comma"' in warnings(thesaurus, "guessed-separator")[0]
    assert outline(read('term,UF\na,"b, c"\n', columns={"UF": "altLabel:none"})) == {"a": {"UF": ["b, c"]}}


def test_groups_notes_status_and_unknown_columns():
    table = "id,term,category,scope note,status,replaced by,shelf mark\n1,a,G,why,obsolete,2,X9\n2,b,G\n"
    thesaurus = read(table)
    old, (group,) = concept_named(thesaurus, "a"), thesaurus.groups.values()
    assert (old.deprecated, old.replaced_by, notes(old)) == (True, ("urn:usefor:2",), {"scopeNote": "why"})
    assert (group.pref_label().text, len(group.members)) == ("G", 2)
    assert b'<urn:usefor:property:shelf-mark> "X9"' in thesaurus._statements.nquads()
    assert 'Column 4 "scope note": scopeNote' in remarks(table)
    assert remarks(table)[-1].startswith('Column 7 "shelf mark": keep')


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        ("Label,Name\ncat,Felis\ndog,Canis\n", 'whether column 1 "Label" .* or column 2 "Name"'),
        ("foo,bar\ncat,Felis\ndog,Canis\n", "no header says which column"),
        ("id,Tier A,Blatt\n1,2,Felis\n2,3,Canis\n", "no header says which column"),
    ],
)
def test_an_ambiguity_is_refused_with_an_option_that_settles_it(table, reason):
    with pytest.raises(ThesaurusFileError, match=reason) as refusal:
        read(table)
    name, meaning = re.search(r'--column "(.+?)=(.+?)"', str(refusal.value)).groups()
    assert len(read(table, columns={name: meaning}).concepts) >= 2


def test_options_name_columns_by_header_or_number():
    assert (
        outline(read("w,x,y,z\n" + ROWS, columns={"W": "term@es", "x": "UF", "y": "broader", "4": "related"})) == BOATS
    )
    assert outline(read(ROWS, columns={"1": "term", "2": "altLabel", "3": "BT", "4": "RT"})) == BOATS


@pytest.mark.parametrize(
    ("table", "columns", "message"),
    [
        (CLEAN, {"nope": "term"}, 'the columns are: column 1 "term"'),
        (CLEAN, {"UF": "wibble"}, "Meanings: id, code"),
        ('term,UF\na,b\nc,"d\ne,f\n', {}, "line 3: a quotation mark"),
        ('term,UF\na,"b\nc,d\ne,"f, g"\n', {}, "line 2: a quotation mark"),
        ("term,UF\n", {}, "a header but no rows"),
    ],
)
def test_errors_name_the_cause(table, columns, message):
    with pytest.raises(ThesaurusFileError, match=message):
        read(table, columns=columns)


def test_what_is_left_out_is_named():
    thesaurus = read("id,term,BT,note\n1,a,9,\n2,,,lost\n")
    assert warnings(thesaurus, "skipped-record") == ['row 3 ("2 lost") is skipped: it has no term']
    assert warnings(thesaurus, "unresolved-link") == ['row 2, "a": broader "9" is left out, as it is not in the file']


def test_a_guessed_encoding_is_named_and_can_be_overridden():
    content = "term\nžába\n".encode("cp1250")
    assert "read as cp1252" in warnings(read(content), "guessed-encoding")[0]
    assert "Encoding: cp1252 (guessed)" in remarks(content)
    assert read(content, encoding="cp1250").warnings == ()


@pytest.mark.parametrize("encoding", ["wibble", "rot13", "idna", "undefined", "a\0"])
def test_what_is_no_encoding_is_refused(encoding):
    with pytest.raises(ThesaurusFileError, match="not a known encoding"):
        read(CLEAN, encoding=encoding)
