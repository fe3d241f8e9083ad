import pytest

from usefor import AuthenticationError, ConflictError, InvalidInputError, LimitError, PermissionDeniedError
from usefor_server.access import ANONYMOUS
from usefor_server.services.signing_in import set_up_code

PASSWORD = "correct horse"


@pytest.fixture
def anyone(services):
    return services.acting_as(ANONYMOUS)


def test_the_set_up_code_makes_one_administrator_once(services, anyone):
    code = set_up_code(services.app)
    with pytest.raises(AuthenticationError):
        services.app.tokens.caller(code)
    with pytest.raises(AuthenticationError):
        anyone.SetUp(code="guess", name="admin", password=PASSWORD)
    with pytest.raises(InvalidInputError):
        anyone.SetUp(code=code, name="admin", password="short")
    session = anyone.SetUp(code=code, name="admin", password=PASSWORD).token
    assert services.acting_as(services.app.tokens.caller(session)).GetCaller().user.administrator
    with pytest.raises(AuthenticationError):
        anyone.SetUp(code=code, name="second", password=PASSWORD)
    assert set_up_code(services.app) is None
    with pytest.raises(ConflictError, match="last administrator"):
        services.UpdateUser(name="admin", disabled=True)


def test_secrets_are_stored_only_as_hashes_and_can_be_ended(services, anyone):
    user = services.user("user", password=PASSWORD)
    session = anyone.SignIn(name="USER", password=PASSWORD).token
    stored = "".join(services.app.database.connection.iterdump())
    assert "$argon2id$" in stored
    assert not [secret for secret in (PASSWORD, session, user.token) if secret in stored]

    with pytest.raises(AuthenticationError):
        user.UpdateUser(name="user", password="another password", old_password="wrong")
    user.UpdateUser(name="user", password="another password", old_password=PASSWORD)
    user.RevokeToken(id=user.ListTokens().tokens[0].id)
    for ended in (session, user.token):
        with pytest.raises(AuthenticationError):
            services.app.tokens.caller(ended)


def test_guessing_is_throttled_for_that_address_alone(services):
    services.user("user", password=PASSWORD)
    guesser, owner = (services.acting_as(services.app.authenticate("", address)) for address in ("one", "another"))
    for _ in range(5):
        with pytest.raises(AuthenticationError):
            guesser.SignIn(name="user", password="guess")
    with pytest.raises(LimitError, match="Too many"):
        guesser.SignIn(name="user", password=PASSWORD)
    assert owner.SignIn(name="user", password=PASSWORD).token


def test_a_disabled_user_cannot_act(services, anyone):
    user = services.user("user", password=PASSWORD)
    services.UpdateUser(name="user", disabled=True)
    with pytest.raises(AuthenticationError):
        services.app.tokens.caller(user.token)
    with pytest.raises(AuthenticationError):
        anyone.SignIn(name="user", password=PASSWORD)


def test_a_name_that_is_only_alike_is_someone_elses(services):
    services.user("EDICIÓN", email="editor@example.org")
    with pytest.raises(PermissionDeniedError):
        services.user("edición").UpdateUser(name="EDICIÓN", email="other@example.org")


def test_ones_own_password_is_not_changed_without_the_old_one(services):
    with pytest.raises(InvalidInputError, match="old_password"):
        services.user("user", password=PASSWORD).UpdateUser(name="user", password="another password")
