"""Bytes to text, for every file that users give."""

import codecs
import re

from usefor._errors import InvalidInputError

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)["']""")
_WESTERN = "cp1252"
_SAMPLE = 2**18
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode(_WESTERN, "replace") for byte in range(0x80, 0x100)}


def decode_text(content: bytes, name: str, encoding: str = "") -> tuple[str, str]:
    """The text, and the encoding if it had to be guessed, so that the caller can say so."""
    chosen = encoding or marked_encoding(content)
    if chosen:
        check_encoding(chosen, name)
    guessed = "" if chosen or is_utf8(content) else guess_encoding(content)
    chosen = chosen or guessed or "utf-8"
    try:
        text = content.decode(chosen)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(chosen, "replace").count("\n") + 1
        raise InvalidInputError(
            f"{name}, line {line}: byte 0x{content[error.start]:02X} is not valid {chosen}. "
            "Save the file as UTF-8, or name its encoding."
        ) from None
    return text.lstrip("\ufeff"), guessed


def check_encoding(encoding: str, name: str) -> None:
    """Python has codecs, such as idna and rot13, in which no file is saved."""
    try:
        b"\xff".decode(encoding, "replace")
    except (LookupError, ValueError):
        raise InvalidInputError(
            f"{name}: {encoding[:40]!r} is not a known encoding. Try utf-8 or windows-1252."
        ) from None


def marked_encoding(content: bytes) -> str:
    """The encoding that the first bytes show, other than plain UTF-8."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:400]
    for zeros, others, encoding in ((head[1::2], head[::2], "utf-16-le"), (head[::2], head[1::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 3 and others.count(0) < len(others) / 10:
            return encoding
    if declared := _XML_ENCODING.match(head):
        encoding = declared[1].decode().lower()
        # Editors re-save a file and leave its declaration; text that is valid UTF-8 is so by design.
        if not encoding.startswith(("utf", "us-ascii")) and (content.isascii() or not is_utf8(content)):
            return _WESTERN if encoding in ("iso-8859-1", "latin1") and _decodes(content, _WESTERN) else encoding
    return ""


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def is_utf8(content: bytes) -> bool:
    return content.isascii() or _decodes(content, "utf-8")


def guess_encoding(content: bytes) -> str:
    lenient = content.decode("utf-8", "replace")
    damaged = lenient.count("\ufffd")
    if len(lenient) - len(lenient.encode("ascii", "ignore")) > 3 * damaged:
        return "utf-8"  # UTF-8 with a stray byte: an error that names the line beats garbling all the rest.
    words = re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", content[: 16 * _SAMPLE])
    sample = b" ".join(words)[:_SAMPLE]
    western = _WESTERN if _decodes(content, _WESTERN) else ""
    # In Western text the odd bytes are mostly lower-case letters, scattered among plain ones.
    odd = re.findall(rb"[\x80-\xff]", sample)
    if western and len(odd) < 0.6 * len(sample) and sum(byte >= b"\xbf" for byte in odd) >= 0.5 * len(odd):
        return western
    import charset_normalizer

    best = charset_normalizer.from_bytes(content[:_SAMPLE]).best() if len(odd) > 30 else None
    return best.encoding if best and _decodes(content, best.encoding) else western or "latin-1"


class LineDecoder:
    """For a file read a line at a time. A log may mix encodings, so the lines that are not UTF-8 choose theirs."""

    def __init__(self) -> None:
        self._unfinished = b""
        self._sample = bytearray()
        self._utf8_lines = self._other_lines = self._guessed_from = 0
        self._encoding = ""
        self.guessed = ""
        """The encoding of the latest line that was not read as UTF-8, so that the caller can say so."""

    def preview(self, piece: bytes) -> None:
        """Takes the file's bytes in order, before their lines are decoded. An empty piece is the end."""
        if len(self._sample) >= _SAMPLE:
            return
        content = self._unfinished + piece
        end = max(content.rfind(b"\n"), content.rfind(b"\r")) + 1 if piece else len(content)
        self._unfinished = content[end:][-_SAMPLE:]
        for line in () if content.isascii() else content[:end].splitlines():
            if not is_utf8(line):
                self._other_lines += 1
                self._sample += line + b"\n"
            elif not line.isascii():
                self._utf8_lines += 1
        # A pipe may give one line at a time, and guessing is slow.
        if len(self._sample) > 2 * self._guessed_from:
            self._guessed_from, self._encoding = len(self._sample), _unless_stray(bytes(self._sample))

    def decode(self, line: str) -> str:
        """`line` was read as UTF-8, with `surrogateescape`."""
        if line.isascii():
            return line
        content = line.encode(errors="surrogateescape")
        # A short line of GBK can be valid UTF-8 by chance, but many such lines are so by design.
        if is_utf8(content) and (not self._encoding or 4 * self._utf8_lines > self._other_lines):
            return line
        self.guessed = self._encoding or _WESTERN
        return content.decode(self._encoding, "replace") if self._encoding else line.translate(_STRAY_BYTES)


def _unless_stray(lines: bytes) -> str:
    """The encoding of lines that are not UTF-8, or nothing if their odd bytes are best read one by one, as Western."""
    sound = lines.decode("utf-8", "ignore")
    if len(sound) - len(sound.encode("ascii", "ignore")) >= len(lines) - len(sound.encode()):
        return ""
    encoding = guess_encoding(lines)
    # The lines were split at ASCII line breaks, which rules out UTF-16 and its kin.
    return "" if encoding in (_WESTERN, "latin-1") or encoding.startswith("utf") else encoding
