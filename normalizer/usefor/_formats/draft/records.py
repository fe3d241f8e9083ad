"""A term as its file gives it, before any link is resolved."""

import unicodedata
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from usefor._formats.draft.meanings import NOTES, REFERENCES
from usefor._model.literals import tidy
from usefor._text.folding import folded


class Role(Enum):
    UNSTATED = auto()
    """A descriptor, unless it turns out to be an entry term."""
    DESCRIPTOR = auto()
    ENTRY_TERM = auto()
    GROUP = auto()
    SCHEME = auto()


class Value(NamedTuple):
    meaning: str
    """One of `meanings`, or the IRI of another property."""
    text: str
    """In a link: the target's name, or whatever else the file calls it by."""
    language: str = ""
    id: str = ""
    """In a link: the target's identifier or URI, where the file gives it apart from the name."""
    target: "Record | None" = None
    """In a link that the reader itself has resolved."""

    @property
    def is_link(self) -> bool:
        return self.meaning in REFERENCES or (":" in self.meaning and bool(self.id or self.target))


_DEPRECATED = frozenset(
    "deprecated,obsolete,deleted,deactivated,inactive,retired,withdrawn,rejected,obsoleto,obsoleta,eliminado,"
    "suprimido,rechazado,retirado,obsolet,eliminat,suprimit,supprime,deprecie,rejete".split(",")
)
_NOT_PREFERRED = frozenset(
    "nd,npt,nondescriptor,nonpreferred,nonpreferredterm,entryterm,synonym,altlabel,nodescriptor,nopreferido,"
    "nopreferente,terminonopreferido,terminonopreferente,sinonimo,nopreferit,termenopreferit,sinonim,nondescripteur,"
    "nonpreferentiel,synonyme".split(",")
)
_ROLES = {
    **dict.fromkeys(_NOT_PREFERRED, Role.ENTRY_TERM),
    **dict.fromkeys(("skoscollection", "skosorderedcollection", "isothesconceptgroup"), Role.GROUP),
    "skosconcept": Role.DESCRIPTOR,
    "skosconceptscheme": Role.SCHEME,
}
_NO = frozenset(("no", "n", "non", "false", "falso", "fals", "faux", "0"))


def clean(text: str) -> str:
    """On one line, with accents composed, so that a name is the same however it was saved."""
    return tidy(text if text.isascii() else unicodedata.normalize("NFC", text.replace("\u200b", "")))


@dataclass(eq=False, slots=True)
class Record:
    place: str
    """The line, row or element, for messages."""
    name: str = ""
    language: str = ""
    id: str = ""
    uri: str = ""
    role: Role = Role.UNSTATED
    values: list[Value] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.name, self.id, self.uri = clean(self.name), clean(self.id), self.uri.strip()

    def add(self, meaning: str, text: str, language: str = "", id: str = "", target: "Record | None" = None) -> None:
        """Empty values are left out."""
        text = "\n".join(map(clean, text.splitlines())).strip() if meaning in NOTES else clean(text)
        if not (text or id or target):
            return
        if meaning in ("id", "uri") and not getattr(self, meaning):
            setattr(self, meaning, text)
        elif meaning == "term" and not self.name:
            self.name, self.language = text, language
        elif meaning == "status" and (role := _ROLES.get("".join(filter(str.isalpha, folded(text))))):
            self.role = role
        elif meaning == "status" and folded(text) in _DEPRECATED:
            self.values.append(Value("deprecated", "true"))
        elif meaning == "preferred":
            self.role = Role.ENTRY_TERM if folded(text) in _NO else self.role
        elif meaning != "deprecated" or folded(text) not in _NO:
            self.values.append(
                Value("identifier" if meaning in ("id", "uri") else meaning, text, language, clean(id), target)
            )

    def having(self, *meanings: str) -> list[Value]:
        return [value for value in self.values if value.meaning in meanings]

    def names(self) -> list[Value]:
        """The headword and its translations."""
        return [*([Value("term", self.name, self.language)] if self.name else ()), *self.having("term")]

    def __str__(self) -> str:
        return f'{self.place}, "{self.name or self.id or self.uri}"'
