import shutil

import pytest

from tests.server.web.visitors import PASSWORD, BrowserVisitor, Visitor


@pytest.fixture(autouse=True)
def quick_hashing(monkeypatch):
    """Real argon2 at its lowest cost, since most of these tests sign in."""
    import argon2

    hasher = argon2.PasswordHasher(time_cost=1, memory_cost=8, parallelism=1)
    monkeypatch.setattr(argon2, "PasswordHasher", lambda: hasher)


@pytest.fixture
def account(services):
    """Adds a user with a password, and gives their name. The role is one in `demo`, or `administrator`."""

    def add(role, name=""):
        is_administrator = role == "administrator"
        granted = None if is_administrator else role
        return services.user(name or role, granted, password=PASSWORD, administrator=is_administrator).caller.name

    return add


@pytest.fixture
def visitor(server, account):
    """`visitor("editor")` has signed in, and uses the pages with no script. `visitor()` is anonymous."""
    made = []

    def make(role=None, language="en", name=""):
        made.append(person := Visitor(server.http(follow_redirects=True), language))
        if role:
            person.get("/sign-in").submit(None, name=account(role, name), password=PASSWORD)
        return person

    yield make
    for person in made:
        person.http.close()


@pytest.fixture(scope="module")
def chromium():
    playwright = pytest.importorskip("playwright.sync_api")
    if not (path := shutil.which("chromium")):
        pytest.skip("needs Chromium")
    flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=flags)
        yield browser
        browser.close()


@pytest.fixture
def browser(chromium, server, account):
    """Like `visitor`, in Chromium; `.page` is Playwright's. A script error or a breach of the policy fails the test."""
    made = []

    def make(role=None, **options):
        made.append(person := BrowserVisitor(chromium.new_context(base_url=server.http_url, **options)))
        if role:
            person.sign_in(account(role))
        return person

    yield make
    for person in made:
        person.page.context.close()
    assert not [error for person in made for error in person.errors]
