"""An OAI-PMH provider. Scythe speaks the protocol; this bounds what a provider can make it do."""

import io
import time
from collections.abc import Iterator
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from typing import cast

import httpx2
from lxml import etree
from oaipmh_scythe import Scythe, exceptions
from oaipmh_scythe.iterator import OAIResponseIterator
from oaipmh_scythe.response import OAIResponse

from usefor import InvalidInputError, LimitError, UnavailableError
from usefor._checkpoint import checkpoint
from usefor._formats.safe_xml import Element
from usefor_server.repositories.dublin_core import storable
from usefor_server.repositories.readers.oai_xml import OaiDocument
from usefor_server.repositories.readers.record_file import RecordFile
from usefor_server.repositories.record import BadRecord, Record
from usefor_server.urls import shown_url

MAX_PAGE_BYTES = 128 * 2**20
MAX_WAIT_SECONDS = 600
FIRST_WAIT_SECONDS = 1.0

_MAX_PAGE_SECONDS = 900
_ATTEMPTS = 5
_MAX_REDIRECTS = 5
_PASSING_FAULTS = (429, 500, 502, 503, 504)


class ExpiredTokenError(UnavailableError):
    """The provider no longer knows the resumption token."""


@dataclass(frozen=True)
class Page:
    records: list[Record | BadRecord]
    token: str
    """Empty on the last."""
    total: int
    """Of the records in all the pages; 0 if the provider does not say."""


class Provider(Scythe):
    def __init__(self, url: str) -> None:
        super().__init__(url, iterator=OAIResponseIterator)
        self._name = shown_url(url)
        self._records: list[Record | BadRecord] = []

    def clock(self) -> tuple[str, bool]:
        """The time there, and whether its datestamps have a time of day."""
        answer = _root(self.harvest({"verb": "Identify"}))
        return (answer.findtext("{*}responseDate") or "").strip(), "hh" in (answer.findtext(".//{*}granularity") or "")

    def pages(self, set_spec: str, since: str, token: str) -> Iterator[Page]:
        answers = (
            self.list_records(resumption_token=token)
            if token
            else self.list_records(from_=since or None, set_=set_spec or None)
        )
        try:
            for answer in answers:
                rest = _root(cast(OAIResponse, answer)).find(".//{*}resumptionToken")
                token, total = ("", "") if rest is None else (rest.text or "", rest.get("completeListSize", ""))
                yield Page(self._records, token.strip(), int(total) if total.isdecimal() and len(total) < 12 else 0)
                if not token.strip():
                    return
        except exceptions.NoRecordsMatch:
            return

    def harvest(self, query: dict[str, str]) -> OAIResponse:
        """Scythe passes over whatever it cannot parse, so it gets only the envelope, and the records are read here."""
        query = {name: value.strip() for name, value in query.items()}
        document = OaiDocument(RecordFile(io.BytesIO(self._patiently(query)), self._name))
        self._records = [x if isinstance(x, BadRecord) else storable(x[1], x[0]) for x in document.records()]
        answer = OAIResponse(httpx2.Response(200, content=self._envelope(document)), query)
        try:
            answer.raise_for_oaipmh_error()
        except exceptions.NoRecordsMatch:
            if query["verb"] == "Identify":
                raise self._not_a_provider() from None
            raise
        except exceptions.OAIPMHException as error:
            kind = ExpiredTokenError if "resumptionToken" in query else InvalidInputError
            said = f"{type(error).__name__} ({' '.join(str(error).split())[:300] or 'no reason given'})"
            raise kind(f"{self._name} answered {said}. Check the set, and that it offers oai_dc.") from None
        if _root(answer).find(f"{{*}}{query['verb']}") is None:
            raise self._not_a_provider()
        return answer

    def _envelope(self, document: OaiDocument) -> bytes:
        start = document.envelope.find("OAI-PMH")
        text = document.envelope[document.envelope.rfind("<", 0, max(start, 0)) :]
        try:
            root = etree.fromstring(text.encode(), etree.XMLParser(resolve_entities=False, no_network=True))
        except etree.XMLSyntaxError:
            if "openarchives.org/OAI/2.0" not in text or "<html" in document.envelope[:1_000].lower():
                raise self._not_a_provider() from None
            raise UnavailableError(f"{self._name} sent an answer that is damaged or cut short. Try again.") from None
        return etree.tostring(root)

    def _not_a_provider(self) -> InvalidInputError:
        return InvalidInputError(
            f"{self._name} does not answer in OAI-PMH. Give its base URL, which often ends in /oai."
        )

    def _patiently(self, query: dict[str, str]) -> bytes:
        for attempt in range(_ATTEMPTS):
            wait = FIRST_WAIT_SECONDS * 2**attempt
            try:
                response, content = self._fetch(query)
            except (httpx2.HTTPError, httpx2.InvalidURL) as error:
                fault = f"cannot be reached ({str(error) or type(error).__name__})"
            else:
                # Some give an OAI-PMH error the status of an HTTP one.
                if response.is_success or (response.is_client_error and b"<error" in content and b"OAI-PMH" in content):
                    return content
                fault, wait = f"answered {response.status_code} {response.reason_phrase}", _retry_after(response, wait)
                if response.status_code not in _PASSING_FAULTS:
                    raise InvalidInputError(f"{self._name} {fault}. Check its address.")
            if wait > MAX_WAIT_SECONDS:
                raise UnavailableError(f"{self._name} {fault}, and asks for a wait of {wait:,.0f} s. Harvest it then.")
            if attempt < _ATTEMPTS - 1:
                _sleep(wait)
        raise UnavailableError(f"{self._name} {fault}, {_ATTEMPTS} times. Harvest again later: it goes on from here.")

    def _fetch(self, query: dict[str, str]) -> tuple[httpx2.Response, bytes]:
        url = registered = httpx2.URL(self.endpoint).copy_merge_params(query)
        for _ in range(_MAX_REDIRECTS + 1):
            with self.client.stream(
                "GET", url, headers={"Accept-Encoding": "gzip"}, follow_redirects=False
            ) as response:
                if not response.has_redirect_location:
                    return response, self._content(response)
                url = url.join(response.headers["location"])
            if not _is_same_site(registered, url):
                raise InvalidInputError(
                    f"{self._name} redirects to another site, {shown_url(str(url.copy_with(query=None)))[:300]}, "
                    "which was not asked. If it has moved there, harvest that address."
                )
        raise InvalidInputError(f"{self._name} redirects more than {_MAX_REDIRECTS} times. Check its address.")

    def _content(self, response: httpx2.Response) -> bytes:
        content, deadline = bytearray(), time.monotonic() + _MAX_PAGE_SECONDS
        for piece in response.iter_bytes():
            checkpoint()
            content += piece
            if len(content) > MAX_PAGE_BYTES or time.monotonic() > deadline:
                raise LimitError(
                    f"An answer of {self._name} is past the limit of {MAX_PAGE_BYTES:,} bytes and "
                    f"{_MAX_PAGE_SECONDS} s. Harvest it set by set, or import its records as a file."
                )
        return bytes(content)


def _root(answer: OAIResponse) -> Element:
    return cast(Element, answer.xml)


def _is_same_site(registered: httpx2.URL, url: httpx2.URL) -> bool:
    return (url.host, url.port) == (registered.host, registered.port) and url.scheme in (registered.scheme, "https")


def _retry_after(response: httpx2.Response, otherwise: float) -> float:
    """The header has a number of seconds, or a date."""
    stated = response.headers.get("retry-after", "").strip()
    try:
        return float(stated) if stated.isdecimal() else parsedate_to_datetime(stated).timestamp() - time.time()
    except (ValueError, OverflowError):
        return otherwise


def _sleep(seconds: float) -> None:
    end = time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        checkpoint("Waiting for the provider")
        time.sleep(min(left, 0.2))
