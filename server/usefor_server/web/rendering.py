"""The template environment, one for each language."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from usefor._model.vocabulary import abbreviated
from usefor_proto.v1.concepts_pb2 import LabelKind
from usefor_server.json_mapping import short_name
from usefor_server.repositories.gaps import is_from_keywords
from usefor_server.web import navigation
from usefor_server.web.safety import is_web_address
from usefor_server.web.translation import LANGUAGES, Translator

TEMPLATES = Path(__file__).with_name("templates")
STATIC = Path(__file__).with_name("static")


@cache
def environment(language: str) -> Environment:
    _ = Translator(language)

    def said(english: str) -> str:
        """A sentence of the service layer: translated, or else marked as English for screen readers."""
        return _.message(english) or Markup('<span lang="en">{}</span>').format(english)

    templates = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.globals.update(_=_, LANGUAGES=LANGUAGES, assets=assets, menu=navigation.entries)
    templates.globals.update(LabelKind.items())
    templates.filters.update(number=_.number, percent=_.percent, date=_.date, language_name=_.language_name)
    templates.filters.update(said=said, enum=enum_name, enums=enum_names, short=short_property)
    templates.tests.update(web_address=is_web_address, from_keywords=is_from_keywords)
    return templates


def enum_name(message: Any, field: str) -> str:
    """`proposal|enum("status")` is `open`."""
    return short_name(message.DESCRIPTOR.fields_by_name[field].enum_type, getattr(message, field))


def enum_names(message: Any, field: str) -> list[str]:
    enum = message.DESCRIPTOR.fields_by_name[field].enum_type
    return [short_name(enum, number) for number in getattr(message, field)]


def short_property(iri: str) -> str:
    """As previews name it: `exactMatch`, `dct:publisher`, or else the IRI."""
    return abbreviated(iri).removeprefix("skos:")


@cache
def assets(suffix: str) -> list[str]:
    """An address changes with its file, so no browser pairs a new page with an old stylesheet."""
    paths = sorted(STATIC.glob(f"*{suffix}"))
    return [f"/static/{path.name}?v={hashlib.sha256(path.read_bytes()).hexdigest()[:10]}" for path in paths]
