import json

import pytest

from tests.harness import DEMO
from tests.server.web.tour import at, furnish
from usefor_server.demo.searches import searches

pytestmark = pytest.mark.slow
expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=60_000)


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def test_from_a_log_through_two_votes_to_a_changed_answer_and_back(server, browser, tmp_path):
    def normalized():
        with server.client() as client:
            return client.normalize("demo", "cáncer en estudiantes", language="es").normalized_text

    manager, editor = browser("manager").page, browser("editor").page
    manager.goto("/t/demo/settings")
    manager.get_by_role("radio", name="Several editors").check()
    press(manager, "Save")

    (log := tmp_path / "searches.jsonl").write_text("\n".join(map(json.dumps, searches())))
    manager.get_by_role("link", name="Searches").click()
    manager.set_input_files("[type=file]", log)
    press(manager, "Upload")
    press(manager, "Learn now")
    manager.get_by_role("link", name="Prefer “cáncer” to “neoplasmas malignos”").click()
    expect(manager.get_by_role("img", name="Searchers in each period")).to_be_visible()

    manager.get_by_role("link", name="See its page").click()
    expect(manager.locator(".capacity tbody th")).to_have_text(["cáncer", "neoplasmas malignos", "carcinoma"])
    manager.go_back()

    press(manager, "Accept")
    expect(manager.get_by_text("1 of 2 approvals")).to_be_visible()
    assert normalized() == "neoplasmas malignos en alumnos"

    editor.goto(manager.url)
    press(editor, "Accept")
    expect(editor.get_by_role("status")).to_contain_text("Accepted")
    assert normalized() == "cáncer en alumnos"

    manager.reload()
    press(manager, "Undo")
    expect(manager.get_by_role("status")).to_contain_text("taken back")
    assert normalized() == "neoplasmas malignos en alumnos"
    expect(manager.locator(".timeline > li")).to_contain_text(
        ["usefor proposed", "manager voted in favour", "editor accepted", "manager undid"]
    )


def test_search_and_the_tree_by_keyboard(browser):
    person = browser(locale="es")
    page = person.page
    page.goto("/t/demo/hierarchy")
    twisty = page.get_by_role("button", name="Términos específicos de salud")
    twisty.press("Space")
    page.get_by_role("button", name="Términos específicos de enfermedades").press("Enter")
    expect(page.get_by_role("link", name="cefaleas")).to_be_visible()
    twisty.press("Space")
    expect(page.get_by_role("link", name="cefaleas")).to_be_hidden()

    page.locator("#finder").press_sequentially("dolor de")
    expect(page.get_by_role("option")).to_have_text(["dolor de cabeza USE cefaleas"])
    page.keyboard.press("ArrowDown")
    assert not person.accessibility_violations()
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("cefaleas")


def test_picking_concepts_on_lines_that_were_added(services, browser):
    page = browser("editor").page
    page.goto(at("edit", "cefaleas") + "&terms=es")
    relations = page.locator("section", has=page.get_by_role("heading", name="Relations"))
    for typed, meant in (("mercurio", "mercurio (metal)"), ("hosp", "hospitales")):
        relations.get_by_role("button", name="Add another line").click()
        relations.locator("select").last.select_option("related")
        page.keyboard.type(typed)
        relations.get_by_role("option", name=meant).click()
    press(page, "Preview")
    press(page, "Apply")
    expect(page.get_by_role("status")).to_contain_text("in service")
    related = services.GetConcept(thesaurus="demo", uri=DEMO + "cefaleas", language="es").concept.related
    assert {other.pref_label for other in related} == {"mercurio (metal)", "hospitales"}


def test_selected_words_become_a_proposal(services, browser):
    page = browser("author").page
    page.goto("/t/demo/try?language=es&text=vacunasión en escuelas")
    page.locator("[data-passage]").dblclick(position={"x": 20, "y": 15})
    press(page, "Propose as its entry term")
    expect(page.get_by_role("status")).to_contain_text("waiting for review")
    assert services.ListProposals(thesaurus="demo").proposals[0].proposed_label == "vacunasión"


def test_ticking_all_and_enter_accepts_nothing(services, browser):
    for name, text in (("salud", "bienestar"), ("cefaleas", "jaqueca")):
        services.propose({"add_label": {"uri": DEMO + name, "text": text, "language": "es"}})
    page = browser("editor").page
    page.goto("/t/demo/review")
    page.get_by_label("Tick all").check()
    page.keyboard.press("Enter")
    press(page, "Defer these")
    expect(page.get_by_role("status")).to_contain_text("2 proposals were deferred")


@pytest.mark.parametrize(
    ("width", "scheme", "locale"), [(1280, "light", "en"), (320, "dark", "ca")], ids=["wide-light", "narrow-dark"]
)
def test_every_page_is_accessible_and_fits_the_screen(services, browser, width, scheme, locale):
    def faults(person, name, path):
        person.page.goto(path)
        person.page.evaluate("document.querySelectorAll('#content details').forEach(details => details.open = true)")
        is_too_wide = person.page.evaluate("document.documentElement.scrollWidth > innerWidth")
        return [f"{name}: {fault}" for fault in [*person.accessibility_violations(), *["too wide"] * is_too_wide]]

    options = {"viewport": {"width": width, "height": 800}, "color_scheme": scheme, "locale": locale}
    stranger = browser(**options)
    found = [fault for path in ("/setup", "/sign-in", "/t/absent") for fault in faults(stranger, path, path)]
    administrator = browser("administrator", **options)
    found += [
        fault
        for name, path in furnish(services, "administrator").items()
        for fault in faults(administrator, name, path)
    ]
    assert not found, "\n".join(found)
