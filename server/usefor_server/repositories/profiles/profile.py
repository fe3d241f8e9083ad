"""A profile is a folder with profile.toml and shapes.ttl: here, or under profiles/ in the data folder."""

import tomllib
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Annotated, Literal

import msgspec

from usefor import InvalidInputError, NotFoundError, StorageError
from usefor._formats.decoding import decode_text
from usefor_server.repositories.dublin_core import ELEMENTS
from usefor_server.repositories.profiles.affiliations import Affiliations
from usefor_server.repositories.profiles.fields import Field, VocabularyField

_Name = Annotated[str, msgspec.Meta(pattern=r"^[A-Za-z][A-Za-z0-9]*$")]
_FILES = ("profile.toml", "shapes.ttl")


class Model(msgspec.Struct, forbid_unknown_fields=True):
    namespace: Annotated[str, msgspec.Meta(pattern=r"^[a-z]+:[\w:/.~-]+[#/]$")] = "urn:usefor:model#"
    object: _Name = "Resource"
    parts: dict[_Name, list[_Name]] = msgspec.field(default_factory=lambda: {"Description": list(ELEMENTS)})
    """A class of metadata, to the elements and fields that it holds."""
    individuals: dict[_Name, _Name] = {}
    """Those whose values are individuals, to their class."""


class Definition(msgspec.Struct, forbid_unknown_fields=True):
    format: Literal[1]
    title: str
    subtitle_separator: str = ""
    affiliations: Affiliations | None = None
    fields: dict[_Name, Field] = {}
    model: Model = msgspec.field(default_factory=Model)

    def __post_init__(self) -> None:
        for name, field in self.fields.items():
            if field.element not in ELEMENTS:
                raise ValueError(f"the element of {name} is not one of Dublin Core")
            partner = self.fields.get(field.paired_with) if isinstance(field, VocabularyField) else None
            if isinstance(field, VocabularyField) and field.pairs and not isinstance(partner, VocabularyField):
                raise ValueError(f"paired_with of {name} must name another vocabulary")


@dataclass(frozen=True, eq=False)
class Profile:
    name: str
    definition: Definition
    shapes: str
    """In Turtle."""

    @cached_property
    def pairs(self) -> list[tuple[tuple[str, str], tuple[str, str]]]:
        """Terms that go together, each with its field. The first is the finer one."""
        fields = {name: field for name, field in self.definition.fields.items() if isinstance(field, VocabularyField)}
        return [
            ((name, field.prefix + term), (field.paired_with, fields[field.paired_with].prefix + partner))
            for name, field in fields.items()
            for partner, terms in field.pairs.items()
            for term in terms
        ]


def profile_folders(data_folder: Path) -> dict[str, Path]:
    places = (Path(__file__).parent, data_folder / "profiles")
    return {path.parent.name: path.parent for place in places for path in sorted(place.glob(f"*/{_FILES[0]}"))}


def profile_named(name: str, data_folder: Path) -> Profile:
    folders = profile_folders(data_folder)
    if name not in folders:
        raise NotFoundError(f"There is no profile named {name[:80]!r}. The profiles are: {', '.join(folders)}.")
    try:
        return _parsed(name, *(decode_text((folders[name] / file).read_bytes(), file)[0] for file in _FILES))
    except InvalidInputError as error:
        raise StorageError(f"The profile {name} cannot be read. {error}") from None
    except OSError as error:
        raise StorageError(f"The profile {name} needs {' and '.join(_FILES)}: {error.strerror}.") from None


@lru_cache(8)
def _parsed(name: str, definition: str, shapes: str) -> Profile:
    try:
        return Profile(name, msgspec.convert(tomllib.loads(definition), Definition), shapes)
    except ValueError as error:
        raise StorageError(f"profile.toml of the profile {name} is not valid: {error}. See docs/profiles.md.") from None
