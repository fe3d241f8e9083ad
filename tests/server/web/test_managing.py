import pytest

from tests.harness import DEMO
from tests.samples import PREFIXES
from tests.server.web.visitors import PASSWORD
from usefor import AuthenticationError


@pytest.fixture
def administrator(visitor):
    return visitor("administrator")


def turtle(statements):
    return {"file": ("plants.ttl", (PREFIXES + statements).encode())}


def test_a_thesaurus_from_nothing_gets_its_first_concept(administrator):
    page = administrator.get("/new").submit("Create", name="plants", title="Plants")
    assert "No concepts yet" in page.text
    for path in page.tree.xpath("//*[@class='rail']//li/a/@href"):
        assert administrator.get(path).status == 200, path
    assert page.follow("New concept").submit("Apply", {"label.0.text": "trees"}).texts("//h1") == ["trees"]


def test_the_example_comes_with_suggestions(services, administrator):
    assert "already a thesaurus named demo" in administrator.get("/new").submit("Add the example").alert
    assert "type its name" in administrator.get("/t/demo/settings").submit("Delete", confirmation="other").alert
    assert "No thesauri yet" in administrator.get("/t/demo/settings").submit("Delete", confirmation="demo").text
    assert "Prefer “cáncer” to “neoplasmas malignos”" in administrator.get("/new").submit("Add the example").text


def test_editions_their_differences_restoring_and_export(services, administrator):
    oak, elm = (f':{name} a skos:Concept ; skos:prefLabel "{name}"@en . ' for name in ("oak", "elm"))
    assert "already a thesaurus" in administrator.get("/new").submit("Import", name="demo", files=turtle(oak)).alert
    administrator.get("/new").submit("Import", name="plants", files=turtle(oak + elm))
    services.edit(
        {"add_label": {"uri": "http://example.org/elm", "text": "ulmus", "language": "en"}}, thesaurus="plants"
    )
    form = administrator.get("/t/plants/import")
    assert form.submit("Import", files=turtle(":oak a")).status == 400
    imported = form.submit("Import", files=turtle(oak))
    assert "no longer fit Add the entry term “ulmus”" in imported.text
    assert "elmRemoved" in imported.follow("Differences").text
    assert "Version 2 is back in service" in administrator.get("/t/plants/versions").submit("Restore").text
    exported = administrator.get("/t/plants/export").submit("Download", format="csv").response
    assert "ulmus" in exported.text
    assert exported.headers["content-disposition"] == 'attachment; filename="plants-4.csv"'


def test_quality_findings_lead_to_their_concepts(services, visitor):
    services.import_turtle(
        "loop", ':a skos:prefLabel "a"@es ; skos:broader :b . :b skos:prefLabel "b"@es ; skos:broader :a .'
    )
    page = visitor(language="es").get("/t/loop/quality").follow("Ciclos en la jerarquía")
    assert "Quite el término genérico que apunta hacia abajo" in page.text
    assert page.follow("a").texts("//h1") == ["a"]


def test_settings_are_saved_and_shown_again(services, administrator, visitor):
    form = administrator.get("/t/demo/settings")
    form.submit("Save", private="yes", policy="threshold", approvals="3", auto_swap_confidence="97,5").submit("Save")
    settings = services.GetSettings(thesaurus="demo").settings
    assert (settings.private, settings.policy, settings.approvals, settings.auto_swap_confidence) == (True, 2, 3, 0.975)
    assert visitor().get("/t/demo").status == 404


def test_a_user_gets_a_role_through_a_group_and_loses_it(administrator, visitor):
    administrator.get("/users").submit("Add the user", name="member", password=PASSWORD).submit(
        "Create", name="staff", member="member"
    )
    team = administrator.get("/t/demo/team").submit("Give the role", holder="group:staff", role="editor")
    member = visitor()
    member.get("/sign-in").submit("Sign in", name="member", password=PASSWORD)
    assert "Apply" in member.get("/t/demo/edit", uri=DEMO + "salud").texts("//button")
    team.submit("Remove")
    assert member.get("/t/demo/edit", uri=DEMO + "salud").status == 403
    administrator.get("/users").submit("Save", name="member", disabled="yes")
    assert member.get("/account").path.startswith("/sign-in")


def test_a_token_is_shown_once_and_can_be_revoked(services, administrator):
    (secret,) = administrator.get("/account").submit("Create a token", name="opac").texts("//*[@id='secret']")
    assert services.app.tokens.caller(secret).name == "administrator"
    page = administrator.get("/account")
    assert secret not in page.text
    page.submit("Revoke opac")
    with pytest.raises(AuthenticationError):
        services.app.tokens.caller(secret)


def test_a_new_password_ends_only_the_other_sessions(administrator, visitor):
    elsewhere = visitor()
    elsewhere.get("/sign-in").submit("Sign in", name="administrator", password=PASSWORD)
    new = {"password": "another long one", "password_again": "another long one"}
    assert administrator.get("/account").submit("Change the password", new, old_password="wrong").status == 401
    assert administrator.get("/account").submit("Change the password", new, old_password=PASSWORD).path == "/account"
    assert elsewhere.get("/account").path.startswith("/sign-in")


def test_a_thesaurus_may_have_an_accent_in_its_name(administrator):
    page = administrator.get("/new").submit("Create", name="botánica", title="Plantas").follow("New concept")
    assert page.texts("//*[@class='rail']//*[@aria-current]") == ["New concept"]
    assert page.submit("Apply", {"label.0.text": "trees"}).texts("//h1") == ["trees"]


def test_versions_and_their_differences_are_told_in_the_readers_language(services, visitor):
    services.edit({"add_link": {"uri": DEMO + "agua", "property": "related", "target": DEMO + "salud"}})
    services.RestoreVersion(thesaurus="demo", version=1)
    versions = visitor("reader", "ca").get("/t/demo/versions")
    assert versions.texts("//ol/li/div/p")[0] == "Restauració de la versió 1"
    differences = versions.follow("Diferències")
    assert {"aigua", "salut"} == set(differences.texts("//tbody//a")) <= set(differences.texts("//tbody//del"))


def test_an_import_with_no_language_leads_to_the_remedy(administrator):
    files = turtle(':oak a skos:Concept ; skos:prefLabel "roble" .')
    imported = administrator.get("/new").submit("Import", name="plants", files=files)
    again = imported.follow("Import it again, with their language").submit("Import", files=files, language="es")
    assert "Version 2 is in service" in again.text
    assert "Import it again" not in again.text
