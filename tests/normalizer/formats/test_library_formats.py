import io

import pymarc
import pytest

from tests.normalizer.formats.outlines import BOATS, concept_named, labels, notes, outline, read, remarks, warnings
from tests.samples import EX, from_turtle
from usefor._errors import ThesaurusFileError


def zthes_term(id_, name, type_="PT", rest=""):
    return f"<term><termId>{id_}</termId><termName>{name}</termName><termType>{type_}</termType>{rest}</term>\n"


def zthes_link(kind, id_, name):
    return f"<relation><relationType>{kind}</relationType><termId>{id_}</termId><termName>{name}</termName></relation>"


ZTHES = "<Zthes>\n{}</Zthes>".format(
    zthes_term(1, "vehículos", rest=zthes_link("NT", 2, "barcos"))
    + zthes_term(2, "barcos", rest=zthes_link("UF", 4, "buques") + zthes_link("RT", 3, "puertos"))
    + zthes_term(3, "puertos")
    + zthes_term(4, "buques", "ND")
    + zthes_term(5, "navíos", "ND", zthes_link("USE", 2, "barcos"))
)


def marc_record(id_, *fields, leader="00000nz  a2200000n  4500"):
    xml = f'<record><leader>{leader}</leader><controlfield tag="001">{id_}</controlfield>'
    for field in fields:
        tag, *subfields = field.split("$")
        parts = "".join(f'<subfield code="{text[0]}">{text[1:]}</subfield>' for text in subfields)
        xml += f'<datafield tag="{tag}" ind1=" " ind2=" ">{parts}</datafield>'
    return xml + "</record>\n"


def marc(*records):
    return f'<collection xmlns="http://www.loc.gov/MARC21/slim">\n{"".join(records)}</collection>'


MARC = marc(
    marc_record("a 1", "150$avehículos"),
    marc_record("a2", "150$abarcos", "450$wnne$abuques", "450$anavíos", "550$wg$aold name$0(X)a 1", "550$apuertos"),
    marc_record("a3", "151$apuertos"),
)
MARC_BINARY = b"".join(record.as_marc() for record in pymarc.parse_xml_to_array(io.BytesIO(MARC.encode())))


def xtm1_association(type_, *members):
    roles = "".join(
        f'<member><roleSpec><topicRef x:href="#{role}"/></roleSpec><topicRef x:href="#{player}"/></member>'
        for role, player in members
    )
    return f'<association><instanceOf><topicRef x:href="#{type_}"/></instanceOf>{roles}</association>\n'


XTM_1 = (
    '<topicMap xmlns="http://www.topicmaps.org/xtm/1.0/" xmlns:x="http://www.w3.org/1999/xlink">\n{}</topicMap>'.format(
        "".join(
            f'<topic id="{id_}"><baseName><baseNameString>{name}</baseNameString></baseName></topic>\n'
            for id_, name in zip(
                "vbpuni", ["vehículos", "barcos", "puertos", "buques", "navíos", "Broader Term"], strict=True
            )
        )
        + xtm1_association("broader-narrower", ("i", "v"), ("narrower", "b"))
        + xtm1_association("related-terms", ("related-term", "b"), ("related-term", "p"))
        + xtm1_association("synonym", ("preferred-term", "b"), ("non-preferred-term", "u"), ("non-preferred-term", "n"))
    )
)
XTM_2 = """<topicMap xmlns="http://www.topicmaps.org/xtm/" version="2.0">
<topic id="super"><subjectIdentifier href="http://psi.topicmaps.org/iso13250/model/supertype"/></topic>
<topic id="v"><name><value>vehículos</value></name></topic><topic id="p"><name><value>puertos</value></name></topic>
<topic id="b"><name><value>barcos</value><variant><resourceData>navíos</resourceData></variant></name>
  <name><type><topicRef href="#synonym"/></type><value>buques</value></name></topic>
<association><type><topicRef href="#kind"/></type>
  <role><type><topicRef href="#super"/></type><topicRef href="#v"/></role>
  <role><type><topicRef href="#sub"/></type><topicRef href="#b"/></role></association>
<association><type><topicRef href="#see-also"/></type>
  <role><type><topicRef href="#r"/></type><topicRef href="#p"/></role>
  <role><type><topicRef href="#r"/></type><topicRef href="#b"/></role></association>
</topicMap>"""
OBO = """format-version: 1.2
[Term]
id: X:1
name: vehículos ! a comment

[Term]
id: X:2
name: barcos
def: "They \\"float\\"! Mostly." [X:me]
synonym: "buques" EXACT []
exact_synonym: "navíos" []
is_a: X:1 {source="me"} ! vehículos
relationship: calls_at X:3

[Term]
id: X:3
name: puertos
"""
CERES_TERMS = """
<Category rdf:about="http://x.org/c"><Label>Mar</Label><IC rdf:resource="http://x.org/3"/></Category>
<Descriptor rdf:about="http://x.org/1"><Label>vehículos</Label><NT rdf:resource="http://x.org/2"/></Descriptor>
<Descriptor rdf:about="http://x.org/2"><Label>barcos</Label><SN>scope</SN><CN>cataloguer</CN><HN>history</HN>
  <CAT rdf:resource="http://x.org/c"/><TT rdf:resource="http://x.org/1"/><RT rdf:resource="http://x.org/3"/>
  <UF><EntryTerm rdf:about="http://x.org/4"><Label>buques</Label></EntryTerm></UF></Descriptor>
<Descriptor rdf:about="http://x.org/3"><Label>puertos</Label></Descriptor>
<EntryTerm rdf:about="http://x.org/5"><Label>navíos</Label><USE rdf:resource="http://x.org/2"/></EntryTerm>
"""
CERES = f'<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://x.org/z19#">{CERES_TERMS}</rdf:RDF>'
EARLY_CERES = "<?xml:namespace ns='http://www.w3.org/TR/WD-rdf-syntax' prefix='RDF'?>\n<RDF:RDF>{}</RDF:RDF>".format(
    CERES_TERMS.replace('rdf:about="http://x.org/', 'RDF:id="').replace(
        'rdf:resource="http://x.org/', 'RDF:resource="#'
    )
)
XML_SAMPLES = {"zthes": ZTHES, "marc": MARC, "xtm1": XTM_1, "xtm2": XTM_2, "ceres": CERES, "early-ceres": EARLY_CERES}


@pytest.mark.parametrize("content", [*XML_SAMPLES.values(), MARC_BINARY, OBO], ids=[*XML_SAMPLES, "iso2709", "obo"])
def test_each_format(content):
    assert outline(read(content)) == BOATS


@pytest.mark.parametrize("name", XML_SAMPLES)
def test_resaved_xml_gives_the_same_statements(name):
    xml = XML_SAMPLES[name]
    for content in (
        xml.replace("><", ">\r\n\t<").encode("utf-16"),
        f'<?xml version="1.0" encoding="ISO-8859-1"?>\n<!-- saved -->\n{xml}'.encode("latin-1"),
        xml.encode("ascii", "xmlcharrefreplace"),
        xml + "\r\n\x1a",
    ):
        assert read(content)._statements.digest == read(xml)._statements.digest


@pytest.mark.parametrize("name", XML_SAMPLES)
def test_broken_and_multiplying_xml_is_refused(name):
    xml = XML_SAMPLES[name]
    with pytest.raises(ThesaurusFileError, match=r"line \d+: the XML is not well formed"):
        read(xml[:-20])
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    with pytest.raises(ThesaurusFileError, match="entities multiply"):
        read(f'<!DOCTYPE x [<!ENTITY e0 "ha">{entities}]>' + xml.replace("puertos", "&e9;"))


def test_zthes_linguistic_equivalents_are_one_concept():
    english = "<termQualifier>pet</termQualifier><termLanguage>eng</termLanguage><termNote>Purrs.</termNote>"
    terms = zthes_term(2, "cat", rest=english + zthes_link("LE", 1, "gato"))
    terms += zthes_term(1, "gato", rest="<termLanguage>es</termLanguage>") + zthes_term(3, "stray", "ND")
    thesaurus = read(f"<Zthes>{terms}</Zthes>")
    assert labels(thesaurus.concept("urn:usefor:1")) == {("cat (pet)", "en", "preferred"), ("gato", "es", "preferred")}
    assert len(thesaurus.concepts) == 1
    assert '"stray" is skipped' in warnings(thesaurus, "skipped-record")[0]


def test_marc_fields():
    fields = ("040$bfre", "150$aChats$xHistoire", "680$iVoir$aaussi", "750$aCats$0http://x.org/cats", "999$ax")
    book = marc_record("b1", "100$aAuthor", leader="00000nam a2200000 a 4500")
    thesaurus = read(marc(marc_record(1, *fields), book, marc_record(3, "450$ax")))
    (concept,) = thesaurus.concepts.values()
    assert labels(concept) == {("Chats--Histoire", "fr", "preferred")}
    assert (notes(concept), concept.mappings[0].target) == ({"scopeNote": "Voir aussi"}, "http://x.org/cats")
    assert [text.partition(" is")[0] for text in warnings(thesaurus, "skipped-record")] == ["line 3 (b1)", "line 4 (3)"]
    assert "field 999" in warnings(thesaurus, "unread-field")[0]


def test_binary_marc():
    assert read(MARC_BINARY)._statements.digest == read(MARC)._statements.digest
    # The same length in MARC-8, where the accent comes before its letter.
    marc8 = MARC_BINARY.replace("í".encode(), b"\xe2i").replace(b"z  a22", b"z   22")
    assert outline(read(marc8)) == BOATS
    assert any("MARC-8" in remark for remark in remarks(marc8))
    with pytest.raises(ThesaurusFileError, match="record 3: the file stops"):
        read(MARC_BINARY[:-9])


@pytest.mark.parametrize("stated", [b"a", b" "])
@pytest.mark.parametrize("encoding", ["iso8859-1", "cp1252"])
def test_the_encoding_option_overrides_a_marc_leader(stated, encoding):
    latin = MARC_BINARY.replace("ículos".encode(), b"\xedculos ").replace("íos".encode(), b"\xedos ")
    assert outline(read(latin.replace(b"z  a22", b"z  " + stated + b"22"), encoding=encoding)) == BOATS
    with pytest.raises(ThesaurusFileError, match=r"record 1: .*give --encoding"):
        read(latin)


def test_obo_may_open_with_comments_and_no_header():
    text = "! A comment\n" * 60 + OBO.partition("\n")[2]
    assert outline(read(text.replace("\n", "\r\n"))) == BOATS


def test_obo_details():
    thesaurus = read(OBO + "is_obsolete: true\nreplaced_by: X:1\n\n[Term]\nname: no id\n")
    assert notes(thesaurus.concept("http://purl.obolibrary.org/obo/X_2")) == {"definition": 'They "float"! Mostly.'}
    assert concept_named(thesaurus, "puertos").replaced_by == ("http://purl.obolibrary.org/obo/X_1",)
    assert warnings(thesaurus, "skipped-record") == ['line 21, "no id" is skipped: it has no id']
    with pytest.raises(ThesaurusFileError, match="line 18"):
        read(OBO + "stray words\n")


@pytest.mark.parametrize("content", [CERES, EARLY_CERES])
def test_ceres_notes_and_categories(content):
    thesaurus = read(content)
    expected = {"scopeNote": "scope", "editorialNote": "cataloguer", "historyNote": "history"}
    assert notes(concept_named(thesaurus, "barcos")) == expected
    assert [(group.pref_label().text, len(group.members)) for group in thesaurus.groups.values()] == [("Mar", 2)]


def test_classes_are_concepts():
    thesaurus = from_turtle("""
        :Vehicle a owl:Class; rdfs:subClassOf owl:Thing; rdfs:comment "Moves." .
        :SailingBoat rdfs:subClassOf :Vehicle, [ owl:onProperty :has; owl:someValuesFrom :Mast ] .
        :Mast a rdfs:Class; skos:prefLabel "mast"@en; rdfs:label "spar"@en;
            rdfs:subClassOf [ owl:onProperty :partOf; owl:someValuesFrom :SailingBoat ] .
        :Yacht a owl:Class; owl:equivalentClass [ owl:intersectionOf (:SailingBoat [ owl:onProperty :has ]) ] .
        :has a owl:ObjectProperty; rdfs:label "has" .
    """)
    assert outline(thesaurus) == {
        "Vehicle": {},
        "Sailing Boat": {"BT": ["Vehicle"]},
        "mast": {"UF": ["spar"], "BT": ["Sailing Boat"]},
        "Yacht": {"BT": ["Sailing Boat"]},
    }
    assert thesaurus.concept(EX + "Mast").relations[0].property.endswith("broaderPartitive")


def test_classes_beside_skos_concepts_are_not_concepts():
    assert list(from_turtle(':A rdfs:subClassOf :B . :c a skos:Concept; skos:prefLabel "c" .').concepts) == [EX + "c"]


def test_owl_xml():
    thesaurus = read("""<Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:base="http://x.org/o">
        <Declaration><Class IRI="#A"/></Declaration><Declaration><Class IRI="#B"/></Declaration>
        <SubClassOf><Class IRI="#B"/><Class IRI="#A"/></SubClassOf><DisjointClasses/>
        <AnnotationAssertion><AnnotationProperty abbreviatedIRI="rdfs:label"/><IRI>#B</IRI>
          <Literal xml:lang="en">bee</Literal></AnnotationAssertion></Ontology>""")
    assert outline(thesaurus) == {"A": {}, "bee": {"BT": ["A"]}}
    assert "DisjointClasses (1)" in warnings(thesaurus, "unread-field")[0]


@pytest.mark.parametrize("namespace", ["core", "extensions"])
def test_skos_core_of_2004(namespace):
    thesaurus = from_turtle(f"""
        @prefix old: <http://www.w3.org/2004/02/skos/{namespace}#> .
        :a a skos:TopConcept; skos:prefLabel "a"; skos:externalID "A1"; skos:inScheme :s; old:narrowerGeneric :b .
        :b a skos:Concept; skos:prefLabel "b"; old:relatedHasPart :c .
        :c a skos:Concept; skos:prefLabel "c"; old:broaderInstantive :a; old:broaderPartitive :b .
    """)
    assert outline(thesaurus) == {"a": {}, "b": {"BT": ["a"], "RT": ["c"]}, "c": {"BT": ["a", "b"], "RT": ["b"]}}
    assert (thesaurus.top_concepts, thesaurus.concept(EX + "a").notations) == ((EX + "a",), ("A1",))


@pytest.mark.parametrize(
    "content", ["Dear reader,\nthis is a letter. It has no terms\nat all.\n", "<a><b/></a>", b"\x89PNG\r\n\x1a\n\0\0"]
)
def test_other_files_are_refused(content):
    with pytest.raises(ThesaurusFileError):
        read(content)
