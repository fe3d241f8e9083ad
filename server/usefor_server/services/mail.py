"""Sends notices by e-mail, where SMTP is set."""

import logging
import time
from itertools import groupby
from typing import TYPE_CHECKING

from usefor import UnavailableError
from usefor_server.application import Application
from usefor_server.services.operations import job
from usefor_server.settings import Settings
from usefor_server.store.notices import Notices

if TYPE_CHECKING:
    from email.message import EmailMessage

_log = logging.getLogger(__name__)

_RETRY_SECONDS = 2 * 24 * 3600
_TIMEOUT_SECONDS = 30
_IMPLICIT_TLS_PORT = 465


@job(seconds=15)
def mail_notices(app: Application) -> None:
    """A person gets one message for all that is new in a thesaurus. What cannot be sent now is tried again."""
    if not app.settings.smtp_host:
        return
    from usefor_server.web.letters import letter

    stored = Notices(app.database)
    waiting = stored.unmailed(since=time.time() - _RETRY_SECONDS)
    for (_, thesaurus), rows in groupby(waiting, key=lambda row: (row["user_id"], row["thesaurus"])):
        if edition := app.shelf.editions.get(thesaurus):
            notices = list(rows)
            _send(app.settings, _message(app.settings, notices[0]["email"], *letter(app, edition, notices)))
            stored.mark_mailed([notice["id"] for notice in notices])


def _message(settings: Settings, recipient: str, subject: str, text: str) -> "EmailMessage":
    from email.message import EmailMessage
    from email.utils import formatdate, make_msgid

    message = EmailMessage()
    message["From"] = settings.smtp_sender or f"usefor@{settings.smtp_host}"
    message["To"] = recipient
    message["Subject"] = subject
    message["Date"] = formatdate(usegmt=True)
    message["Message-ID"] = make_msgid(domain=settings.smtp_host)
    message.set_content(text)
    return message


def _send(settings: Settings, message: "EmailMessage") -> None:
    import smtplib
    import ssl

    address, context = (settings.smtp_host, settings.smtp_port), ssl.create_default_context()
    is_tls = settings.smtp_port == _IMPLICIT_TLS_PORT
    try:
        with (
            smtplib.SMTP_SSL(*address, timeout=_TIMEOUT_SECONDS, context=context)
            if is_tls
            else smtplib.SMTP(*address, timeout=_TIMEOUT_SECONDS) as smtp
        ):
            if settings.smtp_starttls and not is_tls:
                smtp.starttls(context=context)
            if settings.smtp_user:
                smtp.login(settings.smtp_user, settings.smtp_password)
            try:
                smtp.send_message(message)
            except (smtplib.SMTPRecipientsRefused, smtplib.SMTPNotSupportedError) as error:
                # Trying it again would hold up everyone else's mail.
                _log.warning("The mail server does not take mail for %s: %s", message["To"], error)
    except OSError as error:
        raise UnavailableError(
            f"Cannot send mail through {settings.smtp_host}: {error}. Check the smtp_ settings."
        ) from None
