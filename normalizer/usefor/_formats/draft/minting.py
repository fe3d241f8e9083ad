"""URIs for what has none. Users keep them for ever, so nothing here may change.

They depend on the record alone: never on the file's name, its order, its encoding or the language option.
"""

import hashlib
import re
import unicodedata
from collections.abc import Iterable
from urllib.parse import quote

DEFAULT_BASE = "urn:usefor:"


class Mint:
    def __init__(self, base: str) -> None:
        self.base = (base if base[-1] in "/#:=_-" else base + "/") if base else DEFAULT_BASE

    def from_id(self, id: str, kind: str = "") -> str:
        """An identifier outlives the renaming of its term. Its colons are escaped, so it cannot pass for a kind."""
        return f"{self.base}{kind and kind + ':'}{quote(id, safe='')}"

    def from_name(self, name: str, kind: str = "", distinction: Iterable[str] = ()) -> str:
        """The slug is for people. The digest parts homographs, and names that differ in case, accents or script."""
        digest = hashlib.sha256("\n".join([name, *sorted(distinction)]).encode()).hexdigest()[:12]
        return self.from_id(f"{_slug(name).rstrip('-')}-{digest}".lstrip("-"), kind)

    def property(self, name: str) -> str:
        """Ends in an XML name, so that RDF/XML can carry it."""
        slug = _slug(name)
        if not re.match("[a-z]", slug) or not _slug_letters(name).isascii():
            slug = f"p{hashlib.sha256(name.encode()).hexdigest()[:8]}-{slug}".rstrip("-")
        return self.from_id(slug, "property")


def _slug(name: str) -> str:
    return "-".join(re.findall("[a-z0-9]+", _slug_letters(name)))[:48]


def _slug_letters(name: str) -> str:
    """In lower case, without accents. The folding of words for matching is free to change, so it is not used here."""
    return "".join(c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c))
