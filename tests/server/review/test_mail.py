import email
import email.policy
import socket

import pytest
from aiosmtpd.controller import Controller

from tests.harness import DEMO, Services
from usefor_server.services.mail import mail_notices

SITE = "https://thesaurus.example.org"


class Mailbox:
    def __init__(self):
        self.messages = []

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"


@pytest.fixture
def smtp():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    controller = Controller(Mailbox(), hostname="127.0.0.1", port=port, enable_SMTPUTF8=False)
    controller.start()
    yield controller
    controller.stop()


@pytest.fixture
def services(tmp_path, smtp):
    mail = {"smtp_host": "127.0.0.1", "smtp_port": smtp.port, "smtp_starttls": False}
    services = Services(tmp_path, public_url=SITE + "/", **mail)
    services.import_demo()
    return services


def accepted(services, author, text, language="es"):
    change = {"add_label": {"uri": DEMO + "alumnos", "text": text, "language": language}}
    return services.review("accept", author.propose(change))


def test_a_notice_is_mailed_once_and_its_text_stays_text(services, smtp):
    accepted(services, services.user("author", "author", email="author@example.org"), "niñez\nBcc: x@example.org")
    mail_notices(services.app)
    mail_notices(services.app)
    (message,) = smtp.handler.messages
    assert (message["To"], message["Bcc"]) == ("author@example.org", None)
    assert "niñez" in message["Subject"]
    assert message["Date"] and message["Message-ID"]


@pytest.mark.parametrize(
    ("language", "line"),
    [
        ("es", "Aceptada: Añadir «discentes» como no descriptor de «alumnos»"),
        ("ca", "Acceptada: Afegir «discentes» com a no-descriptor de «alumnes»"),
        ("en", "Accepted: Add the entry term “discentes” to “pupils”"),
    ],
)
def test_mail_is_in_the_language_that_the_team_works_in_and_links_to_the_proposal(services, smtp, language, line):
    proposal = accepted(services, services.user("author", "author", email="author@example.org"), "discentes", language)
    mail_notices(services.app)
    (message,) = smtp.handler.messages
    assert message["Subject"] == f"[demo] {line}"
    assert message.get_content().splitlines() == [line, f"{SITE}/t/demo/review/{proposal.id}"]


def test_several_notices_make_one_message(services, smtp):
    accepted(services, services.user("editor", "editor", email="editor@example.org"), "discentes")
    mail_notices(services.app)
    (message,) = smtp.handler.messages
    assert message["Subject"] == "[demo] 2 avisos"
    assert message.get_content().splitlines()[:2] == [
        "Ahora participa en la revisión: La versión 1 es la acordada hasta ahora",
        f"{SITE}/t/demo",
    ]


def test_an_address_that_cannot_be_served_holds_up_no_one_else(services, smtp):
    services.user("editor", "editor", email="edición@example.org")
    services.user("second_editor", "editor", email="second@example.org")
    mail_notices(services.app)
    assert [message["To"] for message in smtp.handler.messages] == ["second@example.org"]
