"""Snowball's stemmers, by language code."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from Stemmer import Stemmer

_SNOWBALL_NAMES = {"nb": "no", "nn": "no"}


def stemmer_for(language: str) -> "Stemmer | None":
    """A new one, without a cache, for one thread at a time. `language` has no region."""
    from Stemmer import Stemmer

    try:
        return Stemmer(_SNOWBALL_NAMES.get(language, language), 0)
    except KeyError:
        return None
