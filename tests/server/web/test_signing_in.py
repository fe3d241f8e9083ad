import pytest

from tests.harness import DEMO, Services, serving
from tests.server.web.tour import at
from tests.server.web.visitors import PASSWORD
from usefor_server.services.signing_in import set_up_code
from usefor_server.web.routing import MAX_FORM_BYTES
from usefor_server.web.safety import local_address


def who(person):
    return person.get("/").texts("//*[@class='who']/a")[0]


def test_the_first_administrator_needs_the_code(services, visitor):
    person, code = visitor(), set_up_code(services.app)
    fields = {"name": "administrator", "password": PASSWORD, "password_again": PASSWORD}
    form = person.get("/setup", code=code)

    assert "code is wrong" in form.submit(None, fields, code="guess").alert
    assert "passwords differ" in form.submit(None, fields, password_again="something else").alert
    assert "administrator" in form.submit(None, fields).text
    assert who(person) == "administrator"
    assert visitor().get("/setup", code=code).path == "/sign-in"


def test_signing_out_ends_the_session_on_the_server(visitor):
    editor, copy = visitor("editor"), visitor()
    copy.http.cookies.update(editor.http.cookies)
    assert who(copy) == "editor"
    assert "You have signed out" in editor.post("/sign-out", do="sign-out").text
    assert who(editor) == who(copy) == "Sign in"


def test_wrong_passwords_are_refused_and_then_throttled(visitor, account):
    account("editor")
    form = visitor(language="es").get("/sign-in")
    answers = [form.submit(None, name="editor", password="not the password") for _ in range(6)]
    assert [answer.status for answer in answers] == [401] * 5 + [429]
    assert "El nombre o la contraseña no son correctos" in answers[0].alert
    assert "not the password" not in answers[0].response.text


def test_signing_in_returns_to_the_page_that_was_wanted(visitor, account):
    account("editor")
    form = visitor().get("/t/demo/review", status="accepted")
    assert form.submit("Sign in", name="editor", password=PASSWORD).path == "/t/demo/review?status=accepted"


@pytest.mark.parametrize(
    "address", ["//example.org", "https://example.org", "/\\example.org", "/\t/example.org", "x", "/a\n"]
)
def test_only_a_path_of_this_site_is_a_place_to_go_on_to(address):
    assert local_address(address) == "/"


def test_a_redirect_stays_on_the_site(visitor):
    answer = visitor("editor").http.get("/sign-in", params={"next": "//example.org"}, follow_redirects=False)
    assert answer.headers["location"] == "/"


def test_a_form_needs_its_own_sessions_token_and_origin(services, visitor):
    editor, second_editor = visitor("editor"), visitor("editor", name="second_editor")
    token, another_token = (
        person.get("/").tree.xpath("//*[@name='token']/@value")[0] for person in (editor, second_editor)
    )

    def add(headers=None, **fields):
        data = {"do": "update", "add": DEMO + "salud", **fields}
        return editor.http.post("/t/demo/basket", data=data, headers=headers).status_code

    assert [add(), add(token=another_token), add(token="ñ"), add({"Sec-Fetch-Site": "same-site"}, token=token)] == [
        403
    ] * 4
    assert "The basket is empty" in editor.get("/t/demo/basket").text
    assert add(token=token) == 200
    assert "1 concept" in editor.get("/t/demo/basket").text


def test_signing_in_needs_a_token_too(server, account):
    account("editor")
    with server.http() as http:
        answer = http.post("/sign-in", data={"do": "sign-in", "name": "editor", "password": PASSWORD})
    assert answer.status_code == 403
    assert "usefor_session" not in answer.cookies


def test_cookies_are_hidden_from_scripts_and_secure_behind_https(tmp_path):
    services = Services(tmp_path, public_url="https://thesaurus.example.org")
    with serving(services) as running, running.http() as http:
        cookie = http.get("/sign-in").headers["set-cookie"]
    assert cookie.startswith("__Host-")
    assert {"HttpOnly", "Secure", "SameSite=lax", "Path=/"} <= set(cookie.split("; "))


def test_a_private_thesaurus_looks_like_one_that_does_not_exist(services, visitor):
    services.import_demo("secret", private=True)
    for person in (visitor(), visitor("manager")):
        assert "secret" not in person.get("/").response.text
        for path in ("", "/review", "/suggest?q=sal", "/settings", at("concept", "salud").removeprefix("/t/demo")):
            hidden, absent = (person.get(f"/t/{name}{path}") for name in ("secret", "absent"))
            assert hidden.status == absent.status == 404
            assert hidden.response.text.replace("secret", "absent") == absent.response.text


def test_what_a_role_is_not_offered_is_refused_too(services, visitor):
    proposal = services.propose({"add_label": {"uri": DEMO + "salud", "text": "bienestar", "language": "es"}})
    author = visitor("author")
    assert "Accept" not in author.get(f"/t/demo/review/{proposal.id}").texts("//button")
    assert author.post("/t/demo/review", do="review", accept=proposal.id).status == 403
    assert [author.get(path).status for path in ("/t/demo/settings", "/t/demo/import", "/users", "/new")] == [403] * 4
    assert services.ListThesauri().thesauri[0].version == 1


def test_a_form_past_the_limit_is_refused(server):
    with server.http() as http:
        answer = http.post("/t/demo/try", data={"text": "a" * (MAX_FORM_BYTES + 1)})
    assert answer.status_code == 413
    assert "limit of 4 MB" in answer.text
