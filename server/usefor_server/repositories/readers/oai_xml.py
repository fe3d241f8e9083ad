"""OAI-PMH answers, and other XML with Dublin Core in it.

The text is cut into records before it is parsed, so that one that is not well formed does not take the rest with it.
"""

import re
from collections.abc import Iterator
from xml.sax.saxutils import unescape

from lxml import etree

from usefor import LimitError
from usefor._formats.safe_xml import Element
from usefor._formats.xml_parts import XML_LANGUAGE, children, local_name, text_at, text_of
from usefor._model.literals import NOT_IN_XML
from usefor_server.repositories.dublin_core import MAX_RECORD_CHARACTERS, TERMS
from usefor_server.repositories.readers.record_file import Placed, RecordFile
from usefor_server.repositories.record import BadRecord, Record, Value

_PREFIX = r"(?:[\w.-]+:)?"
_ATTRIBUTES = r"(?:\s[^<>]*)?"
_NOT_MARKUP = r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)"
_OAI_RECORD = rf"<{_PREFIX}(record){_ATTRIBUTES}>(?=\s*(?:<!--[^>]*-->\s*)*<{_PREFIX}(?:header|metadata)[\s/>])"
_DC_RECORD = rf"<{_PREFIX}(dc|qualifieddc){_ATTRIBUTES}>"
_BARE_RECORD = rf"<{_PREFIX}(record){_ATTRIBUTES}>"
_NAMESPACE = re.compile(r"""\sxmlns:([\w.-]+)\s*=\s*("[^"<&]*"|'[^'<&]*')""")
_ROOT = re.compile(r"<!--.*?-->|<([^\s/>!?]+)", re.DOTALL)
_PROVIDER = re.compile(rf"<{_PREFIX}request{_ATTRIBUTES}>\s*([^<\s]{{1,2000}})")
_IDENTIFIER = re.compile(rf"<{_PREFIX}identifier{_ATTRIBUTES}>\s*([^<]{{1,200}})")
_UNPRINTABLE_REFERENCE = re.compile(r"&#(?:x0*(?:[0-8bcef]|1[0-9a-f])|0*(?:[0-8]|1[124-9]|2\d|3[01]));", re.I)
_MAX_PIECE_CHARACTERS = 8 * MAX_RECORD_CHARACTERS
_MAX_ENVELOPE_CHARACTERS = 2**20


class OaiDocument:
    def __init__(self, file: RecordFile) -> None:
        self._file = file
        self._parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
        self._namespaces: dict[str, str] = {}
        self._provider = ""
        self._last_outside = ""
        self.envelope = ""
        """What stands outside the records, once they are read."""

    def records(self) -> Iterator[Placed]:
        line = 1
        for name, piece in self._pieces(_record_start(self._file.head)):
            closings = re.finditer(rf"{_NOT_MARKUP}|</{_PREFIX}({name})\s*>", piece, re.DOTALL)
            ends = [found.end() for found in closings if found[1]] if name else [0]
            end = ends[-1] if ends else len(piece)
            if name:
                yield self._record(piece[:end], line)
            self._note_outside(piece[end:])
            line += piece.count("\n")

    @property
    def is_complete(self) -> bool:
        """Whether the root element was closed. A document that is one record has none of its own."""
        root = next((found[1] for found in _ROOT.finditer(self.envelope) if found[1]), "")
        return not root or bool(re.search(rf"</{re.escape(root)}\s*>|<{re.escape(root)}[^<>]*/>", self._last_outside))

    @property
    def has_more_pages(self) -> bool:
        return bool(re.search(r"resumptionToken[^<>/]*>\s*[^<\s]", self._last_outside))

    def _pieces(self, record_start: str) -> Iterator[tuple[str, str]]:
        """From the start of each record to that of the next, with its element's name. The first has no record."""
        starts, name, text = re.compile(f"{_NOT_MARKUP}|{record_start}", re.DOTALL), "", ""
        for chunk in self._file.chunks():
            text, done = text + NOT_IN_XML.sub(" ", chunk), 0
            for found in starts.finditer(text, 1 if name else 0):
                if found[1]:
                    yield name, text[done : found.start()]
                    name, done = found[1], found.start()
            text = text[done:]
            if len(text) > _MAX_PIECE_CHARACTERS:
                raise LimitError(
                    f"{self._file.name} goes on for {_MAX_PIECE_CHARACTERS:,} characters without a new record."
                )
        yield name, text

    def _note_outside(self, text: str) -> None:
        self._last_outside = text
        if not text.strip():
            return
        if "<!ENTITY" in text:
            raise self._file.error("it declares XML entities, which OAI-PMH forbids. Write their values in the file.")
        self._namespaces.update(_NAMESPACE.findall(text))
        if provider := _PROVIDER.search(text):
            self._provider = unescape(provider[1])
        if len(self.envelope) < _MAX_ENVELOPE_CHARACTERS:
            self.envelope += text

    def _record(self, text: str, line: int) -> Placed:
        declarations = "".join(f" xmlns:{prefix}={uri}" for prefix, uri in self._namespaces.items())
        try:
            wrapped = f"<_{declarations}>{_UNPRINTABLE_REFERENCE.sub(' ', text)}</_>"
            element = etree.fromstring(wrapped.encode(), self._parser)[0]
        except etree.XMLSyntaxError as error:
            reason = re.sub(r",? line \d+(, column \d+)?", "", error.msg)
            named = _IDENTIFIER.search(text)
            problem = f"The XML is not well formed: {reason}."
            return BadRecord(f"line {line + (error.lineno or 1) - 1}", problem, named[1].strip() if named else "")
        header = next(children(element, "header"), None)
        if header is None:
            return f"line {line}", Record("", _values(element), provider=self._provider)
        record = Record(
            text_at(header, "identifier"),
            tuple(value for metadata in children(element, "metadata") for value in _values(metadata)),
            text_at(header, "datestamp")[:40],
            tuple(filter(None, map(text_of, children(header, "setSpec")))),
            self._provider,
            deleted=header.get("status") == "deleted",
        )
        if not record.identifier:
            return BadRecord(f"line {line}", "Its header has no identifier.")
        return f"line {line}", record


def read_xml(file: RecordFile) -> Iterator[Placed]:
    document = OaiDocument(file)
    yield from document.records()
    if error := re.search(rf"<{_PREFIX}error\s+code=.(\w+)", document.envelope):
        if error[1] != "noRecordsMatch":
            raise file.error(f"it holds no records, but the provider's error {error[1]}.")
        file.remarks.append("The provider answered that no records match.")
    elif not document.is_complete:
        yield BadRecord("the end", "The file stops short, so records may be missing. Fetch it again.")
    elif document.has_more_pages:
        file.remarks.append("This is one page of a longer list. `usefor records harvest` fetches all of it.")


def _record_start(head: str) -> str:
    """With no headers, a <record> round a <dc> is only a wrapper."""
    if re.search(rf"<{_PREFIX}(?:OAI-PMH|header)[\s>]", head):
        return _OAI_RECORD
    return _DC_RECORD if re.search(_DC_RECORD, head) else _BARE_RECORD


def _values(parent: Element, language: str = "") -> tuple[Value, ...]:
    values: list[Value] = []
    for element in children(parent):
        namespace, own_language = etree.QName(element).namespace or "", element.get(XML_LANGUAGE, language)
        term = TERMS.get(local_name(element).lower())
        if term and ("purl.org/dc/" in namespace or (not namespace and not len(element))):
            text = text_of(element) or next((str(v) for k, v in element.items() if str(k).endswith("resource")), "")
            values.append(Value(term[0], text, own_language, term[1]))
        else:
            values += _values(element, own_language)
    return tuple(values)
