"""The normalizer for a request. It is kept, since it grows faster with every word that it has seen."""

from collections.abc import Sequence
from typing import Any

import msgspec

from usefor import Normalizer
from usefor._linking.model import LinkingModel
from usefor._normalizer import UsualSenses
from usefor_server.shelf import Edition

USUAL_SENSES = "senses"
"""The kind of attachment that says which sense of a wording searchers mean: `UsualSenses`, in JSON."""
LINKING = "linking"
"""The kind of attachment that holds a `LinkingModel`."""


def normalizer_for(editions: Sequence[Edition], language: str = "", **options: Any) -> Normalizer:
    """`options` are those of `Normalizer`."""
    key: tuple[object, ...] = ("normalizer", language)
    for name in sorted(options):
        if value := options[name]:
            key += (name, value if isinstance(value, str | bool) else tuple(value))
    for other in editions[1:]:
        key += ((other.name, other.entry.version.content.file, *_attached(other)),)
    return editions[0].memoized(key, lambda: _normalizer(editions, language, options))


def _attached(edition: Edition) -> list[str]:
    return [attachment.file for attachment in edition.entry.attachments.values()]


def _normalizer(editions: Sequence[Edition], language: str, options: dict[str, Any]) -> Normalizer:
    normalizer = Normalizer({edition.name: edition.thesaurus for edition in editions}, language, **options)
    for edition in editions:
        for kind, its_language in edition.entry.attachments:
            if kind == USUAL_SENSES:
                normalizer._usual_senses[edition.name, its_language] = (
                    edition.attachment(kind, its_language, _senses) or {}
                )
            elif kind == LINKING and (model := edition.attachment(kind, its_language, LinkingModel.from_bytes)):
                normalizer._models[edition.name, model.language] = model
    return normalizer


def _senses(content: bytes) -> UsualSenses:
    return msgspec.json.decode(content, type=dict[str, dict[str, float]])
