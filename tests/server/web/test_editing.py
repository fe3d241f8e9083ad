import pytest

from tests.harness import DEMO
from tests.samples import EX
from tests.server.web.tour import at

CANCER = "neoplasmas-malignos"


@pytest.fixture
def editor(visitor):
    editor = visitor("editor")
    editor.get("/t/demo", terms="es")
    return editor


def line(form, text):
    """The start of the names of the fields on the line that holds this text."""
    return form.tree.xpath("//input[contains(@name, '.was')][contains(@value, $t)]/@name", t=f'"{text}"')[0][:-3]


def blank(form, section, **values):
    start = form.tree.xpath("//*[@data-blank]//@name[starts-with(., $s)]", s=f"{section}.")[0].rpartition(".")[0]
    return {f"{start}.{name}": value for name, value in values.items()}


def concept(services, name):
    return services.GetConcept(thesaurus="demo", uri=name if ":" in name else DEMO + name, language="es").concept


def labels(concepts):
    return {found.pref_label for found in concepts}


def spanish(found):
    return {label.text: label.kind for label in found.labels if label.language == "es"}


def test_an_untouched_form_changes_nothing(services, visitor):
    services.import_turtle(
        "notes", ':a a skos:Concept ; skos:prefLabel "a" ; skos:note "one\\r\\n  two\\n" ; skos:notation "1".'
    )
    administrator = visitor("administrator")
    for path in (at("edit", CANCER), at("edit", "scheme"), f"/t/notes/edit?uri={EX}a"):
        assert "not changed anything" in administrator.get(path).submit("Apply").alert


def test_one_form_changes_terms_notes_relations_mappings_and_groups(services, editor):
    form, group = editor.get(at("edit", CANCER)), services.ListGroups(thesaurus="demo").groups[0]
    fields = {
        line(form, "cáncer") + "kind": "preferred",
        line(form, "carcinoma") + "text": "carcinomas",
        line(form, "Tumores que invaden otros tejidos.") + "text": "Los que invaden.",
        line(form, "tabaquismo") + "remove": "yes",
        **blank(form, "label", text="canser", kind="hidden"),
        **blank(form, "link", text="hospitales", kind="related"),
        **blank(form, "notation", text="C04"),
        **blank(form, "mapping", text=EX + "cancer", kind="closeMatch"),
        **blank(form, "group", text=group.uri),
    }
    previewed = form.submit("Preview", fields)
    assert "+ related term hospitales" in previewed.texts("//li[@class='added']")
    assert concept(services, CANCER).pref_label == "neoplasmas malignos"

    assert previewed.submit("Apply", reason="Plainer.").texts("//h1") == ["cáncer"]
    changed = concept(services, CANCER)
    assert spanish(changed) == {"cáncer": 1, "neoplasmas malignos": 2, "carcinomas": 2, "canser": 3}
    assert [note.text for note in changed.notes if note.language == "es"] == ["Los que invaden."]
    assert (labels(changed.related), changed.notations, changed.groups[0].uri) == ({"hospitales"}, ["C04"], group.uri)
    assert EX + "cancer" in [link.target for link in changed.mappings]
    assert labels(concept(services, "hospitales").related) >= {"cáncer"}


@pytest.mark.parametrize(
    ("old", "left"),
    [({"kind": "alternative"}, {"salud": 2}), ({"kind": "hidden"}, {"salud": 3}), ({"remove": "yes"}, {})],
)
def test_what_becomes_of_a_descriptor_that_is_succeeded(services, editor, old, left):
    form = editor.get(at("edit", "salud"))
    fields = {line(form, "salud") + name: value for name, value in old.items()}
    form.submit("Apply", fields | {line(form, "sanidad") + "kind": "preferred"})
    assert spanish(concept(services, "salud")) == {"sanidad": 1, **left}


def test_two_people_editing_one_concept_lose_nothing(services, editor, visitor):
    forms = [person.get(at("edit", "salud")) for person in (editor, visitor("editor", name="second_editor"))]
    for form, text in zip(forms, ("bienestar", "vigor"), strict=True):
        form.submit("Apply", blank(form, "label", text=text, language="es"))
    assert set(spanish(concept(services, "salud"))) == {"salud", "sanidad", "bienestar", "vigor"}


def test_a_refusal_gives_reason_and_remedy_and_keeps_what_was_typed(visitor):
    form = visitor("editor", "ca").get(at("edit", "salud"))
    typed = blank(form, "link", text="leucèmies") | blank(form, "note", text="Una nota.")
    refused = form.submit("Aplica", typed)
    assert refused.status == 400
    assert "es formaria un cicle. Traieu primer" in refused.alert
    assert typed.items() <= dict(refused.tree.xpath("//form[@class='sheet']")[0].form_values()).items()


def test_with_no_script_a_doubtful_term_is_settled_by_a_choice(services, editor):
    form = editor.get(at("edit", "salud"))
    asked = form.submit("Apply", blank(form, "link", text="mercurio", kind="related"))
    choices = asked.tree.xpath("//*[@type='radio']")
    assert len(choices) == 2
    asked.submit("Apply", {choices[0].name: choices[0].get("value")})
    assert choices[0].get("value") in [other.uri for other in concept(services, "salud").related]


def test_an_author_proposes_a_narrower_concept_with_a_note(services, visitor):
    form = visitor("author", "es").get(at("concept", CANCER)).follow("Añadir un específico")
    assert "Aplicar" not in form.texts("//button")
    page = form.submit("Proponer", {"label.0.text": "linfomas"} | blank(form, "note", text="De los ganglios."))
    assert page.texts("//h1")[0].startswith("Añadir el concepto «linfomas»; Añadir a «linfomas» como nota de alcance")
    services.review("accept", services.ListProposals(thesaurus="demo").proposals[0])
    assert "linfomas" in labels(concept(services, CANCER).narrower)


def test_merging_and_deprecating(services, editor):
    merged = editor.get(at("retire", "sarcomas")).submit("Apply", successor="cáncer")
    assert merged.texts("//h1") == ["neoplasmas malignos"]
    assert "sarcomas" in spanish(concept(services, CANCER))
    assert "is deprecated" in editor.get(at("retire", "leucemias")).submit("Apply", way="deprecate").text


def test_a_group_is_made_ordered_and_removed(services, editor):
    form = editor.get("/t/demo/groups").follow("New group")
    page = form.submit("Apply", {"label.0.text": "lista", "ordered": "yes"} | blank(form, "member", text="salud"))
    form = page.follow("Edit")
    page = form.submit("Apply", blank(form, "member", text="agua", position="1"))
    assert page.texts("//ol/li") == ["agua", "salud"]
    assert "lista" not in page.follow("Edit").follow("Remove the group…").submit("Apply").texts("//td | //th")


def test_metadata_and_a_relation_of_ones_own(services, editor):
    form = editor.get("/t/demo").follow("Edit the metadata")
    assert (
        "publisher The library"
        in form.submit("Apply", blank(form, "metadata", kind="dct:publisher", text="The library")).text
    )
    editor.get("/t/demo/relations").submit("Apply", name="causa", uri=EX + "causes", inverse=EX + "causedBy")
    form = editor.get(at("edit", "tabaquismo"))
    page = form.submit("Apply", blank(form, "link", kind=EX + "causes", text="cefaleas"))
    assert "cefaleas causa" in page.text
    form = page.follow("Edit")
    form.submit("Apply", {line(form, "cefaleas") + "remove": "yes"})
    assert not concept(services, "cefaleas").related


def test_the_basket_is_kept_and_relates_all_its_concepts(services, editor):
    editor.get(at("concept", "cefaleas")).submit("Put in the basket")
    editor.get("/t/demo/basket").submit("Add", concept="cáncer")
    basket = editor.get("/t/demo/basket")
    assert basket.texts("//*[@id='indexing']") == ["cefaleas; neoplasmas malignos"]
    basket.submit("Apply", relation="related", target="tabaquismo")
    assert labels(concept(services, "tabaquismo").related) >= {"cefaleas", "neoplasmas malignos"}
    assert "The basket is empty" in basket.submit("Empty the basket").text


def test_an_untouched_form_leaves_untidy_statements_alone(services, visitor):
    services.import_turtle(
        "untidy",
        """:a a skos:Concept ; skos:prefLabel " uno "@es, "dos"@es, "one"@en-GB ;
           skos:altLabel "tres\\ncuatro", "dos"@es ;
           skos:notation " 1\\n2" ; skos:note " "@es ; skos:exactMatch <http://example.com/a> .""",
    )
    form = visitor("administrator").get("/t/untidy/edit", uri=EX + "a")
    for field in form.tree.xpath("//input[@type='text'][@value]"):
        field.set("value", field.get("value").replace("\n", ""))  # As a browser does.
    assert "not changed anything" in form.submit("Apply").alert


def test_a_term_is_corrected_and_made_the_descriptor_at_once(services, editor):
    form = editor.get(at("edit", "salud"))
    start = line(form, "sanidad")
    form.submit("Apply", {start + "text": "sanidad pública", start + "kind": "preferred"})
    assert spanish(concept(services, "salud")) == {"sanidad pública": 1, "salud": 2}


def test_two_terms_change_places_by_being_typed_over(services, editor):
    form = editor.get(at("edit", "salud"))
    form.submit("Apply", {line(form, "salud") + "text": "sanidad", line(form, "sanidad") + "text": "salud"})
    assert spanish(concept(services, "salud")) == {"sanidad": 1, "salud": 2}


def test_a_descriptor_is_typed_over_with_one_of_its_entry_terms(services, editor):
    form = editor.get(at("edit", "salud"))
    form.submit("Apply", {line(form, "salud") + "text": "sanidad"})
    assert spanish(concept(services, "salud")) == {"sanidad": 1, "salud": 2}
