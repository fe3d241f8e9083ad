import gzip
import io
import zipfile

import pytest

from tests.samples import EX, from_turtle
from usefor import InvalidInputError
from usefor_learning.corpora.faults import Fault
from usefor_learning.corpora.packed import PackedCorpus
from usefor_learning.corpora.reading import read_corpus
from usefor_learning.corpora.references import References
from usefor_learning.corpus import Document, GoldMention

THESAURUS = from_turtle("""
:D1 skos:prefLabel "Café"@en ; skos:altLabel "Coffee house"@en ; skos:notation "8000/3" .
:GO_2 skos:prefLabel "Tea"@en ; skos:altLabel "Brew"@en . :beer skos:prefLabel "Beer"@en ; skos:altLabel "Brew"@en .
:old skos:prefLabel "Cha"@en ; owl:deprecated true ; dct:isReplacedBy :GO_2 .
""")
CAFE, TEA = EX + "D1", EX + "GO_2"
TEXT = "A café, for tea"
MENTIONS = (GoldMention(2, 6, (CAFE,)), GoldMention(12, 15, (TEA,)))
JSON = f'{{"text": "{TEXT}", "subjects": [{{"uri": "{CAFE}"}}, {{"label": "Tea"}}]}}'
PUBTATOR = "7|t|A café,\n7|a|for tea\n7\t2\t6\tcafé\tPlace\tMESH:D1\n7\t12\t15\ttea\tDrink\tGO:2\n7\tCID\tD1\tGO:2\n\n"
BRAT = (
    "T2\tDrink 12 15\ttea\nT1\tPlace 2 6\tcafé\nN1\tReference T2 GO:2\tTea\n#1\tAnnotatorNotes T1\t8000/3\nA1\tHot T2\n"
)


def folder(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def read(content):
    items = read_corpus(io.BytesIO(content.encode() if isinstance(content, str) else content), "corpus")
    return [item if isinstance(item, Fault) else References(THESAURUS, "en").resolved(item) for item in items]


SUBJECT_FILES = [
    JSON + "\n\n",
    f"{TEXT}\t<{CAFE}> <{TEA}>\n",
    f'document_id,text,subject_uris\n1,"{TEXT}",{CAFE} {TEA}\n',
    f"My corpus\nText;Subject URIs\n{TEXT};<{CAFE}> <{TEA}>\n;\n",
]
SAVINGS = [
    str.encode,
    lambda text: gzip.compress(text.encode()),
    lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    lambda text: text.encode("utf-16"),
    lambda text: text.encode("cp1252"),
]


@pytest.mark.parametrize("saved", SAVINGS)
@pytest.mark.parametrize("content", SUBJECT_FILES)
def test_files_of_subjects(content, saved):
    assert [(d.text, d.subjects) for d in read(saved(content))] == [(TEXT, (CAFE, TEA))]


@pytest.mark.parametrize(
    "files",
    [
        {"a.txt": TEXT, "a.tsv": f"<{CAFE}>\tCafé\n<{TEA}>\tTea\t\n", "a.pdf": "%PDF", "__MACOSX/._a.txt": "x"},
        {"in/a.TXT": TEXT, "in/a.key": "coffee house\r\nTea\r\n"},
        {"a.json": JSON.replace(", ", ",\n", 1).replace("café,\n", "café, ")},
        {"part.jsonl.gz": gzip.compress(JSON.encode())},
    ],
)
def test_folders_of_subjects(files):
    assert [(d.text, d.subjects) for d in read(folder(files))] == [(TEXT, (CAFE, TEA))]


def test_json_lines_in_a_folder_may_be_named_json():
    assert [d.text for d in read(folder({"part.json": f"{JSON}\n{JSON}\n"}))] == [TEXT, TEXT]


@pytest.mark.parametrize(
    "content",
    [
        f'{{"text": "{TEXT}", "mentions": [{{"start": 2, "end": 6, "uris": ["{CAFE}"]}},'
        f'{{"start": 12, "end": 15, "uris": ["{TEA}"]}}]}}',
        PUBTATOR,
        folder({"corpus.txt": PUBTATOR}),
        folder({"a.txt": TEXT, "a.ann": BRAT, "annotation.conf": "[entities]"}),
    ],
)
def test_mentions(content):
    assert [(d.text, d.mentions) for d in read(content)] == [(TEXT, MENTIONS)]


def test_brat_offsets_survive_changed_line_ends():
    [document] = read(folder({"a.txt": "A café,\r\nfor tea", "a.ann": BRAT}))
    assert [document.text[m.start : m.end] for m in document.mentions] == ["café", "tea"]


def test_a_tsv_text_may_have_tabs():
    assert [(d.text, d.subjects) for d in read(f"one\ttwo\t<{TEA}>\t<{CAFE}>\n")] == [("one\ttwo", (TEA, CAFE))]


@pytest.mark.parametrize(
    ("cell", "subjects"),
    [
        ("Coffee house; Tea", (CAFE, TEA)),
        ("Tea dances|Café", (CAFE,)),
        (f"{CAFE};{TEA}", (CAFE, TEA)),
        (f'"{CAFE},{TEA}"', (CAFE, TEA)),
        ('"8000/3, GO:2"', (CAFE, TEA)),
        (f"<{CAFE};Tea>", ()),
    ],
)
def test_a_cell_of_subjects_is_not_cut_inside_a_label(cell, subjects):
    assert read(f"text,subjects\nsome words,{cell}\n")[0].subjects == subjects


def test_a_csv_text_may_have_several_lines():
    assert read(f'text,subject_uris\n"one\n""two""",{TEA}\n')[0].text == 'one\n"two"'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f'{JSON}\n{{"text": \n{JSON}', "corpus, line 2: it is not a whole JSON object"),
        (f'{JSON}\n\n{{"subjects": []}}', 'line 3: the document has no "text"'),
        ('{"text": "a", "subjects": 3}', "line 1: Expected `array | null`"),
        ('{"text": "a", "mentions": [{"start": 0, "end": 9, "uris": []}]}', "line 1: the mention at 0-9 is not inside"),
        (f"a\t<{TEA}>\nb <{TEA}>\n", "line 2: there is no tab"),
        (f'text,subject_uris\n"a\nb",{TEA}\nc, d,{TEA}\n', "line 4: it has more cells"),
        (f'text,subject_uris\n"a,{TEA}\n', "line 2: its quotation marks"),
        (PUBTATOR.replace("12\t15", "11\t14"), "line 4: the text at 11-14 is ' te', not 'tea'"),
        (PUBTATOR.replace("7\t2", "8\t2"), "line 3: the mention is of document '8'"),
        (folder({"a.txt": TEXT, "a.ann": "T1 Place"}), "a.ann, line 1: it is not a brat annotation"),
        (folder({"a.ann": BRAT}), "a.ann: there is no .txt file"),
        (f"<{TEA}>\tTea\n", "line 1: it starts with a URI"),
        ("Just some prose.", "its format is not known"),
    ],
)
def test_a_fault_names_its_place(content, message):
    [fault] = [item for item in read(content) if isinstance(item, Fault)]
    assert message in str(fault)


@pytest.mark.parametrize("content", [folder({"a.json": JSON})[:-30], gzip.compress(JSON.encode())[:-12]])
def test_a_truncated_archive_is_refused(content):
    with pytest.raises(InvalidInputError, match="damaged or incomplete"):
        read(content)


def test_references():
    document = Document("d", "t", (EX + "old", CAFE.replace("http:", "https:"), "Brew", EX + "gone", EX + "gone"))
    references = References(THESAURUS, "en")
    assert references.resolved(document).subjects == (TEA, CAFE)
    assert references.unknown([document]) == {"Brew": 1, EX + "gone": 2}


def test_a_packed_corpus_can_be_read_again_and_again():
    documents = [Document("a", "one\ntwo\u2028", (TEA,)), Document("b", TEXT, (), MENTIONS)]
    packed = PackedCorpus.of(iter(documents))
    assert list(packed) == list(packed) == documents
