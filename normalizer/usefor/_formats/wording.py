"""Headers and tags as people write them: their words, and the languages that they name."""

import re
from functools import lru_cache

from usefor._model.language_tags import conventional
from usefor._text.folding import folded

_ISO_639_1 = frozenset(
    "af am ar az be bg bn bo br bs ca co cs cy da de el en eo es et eu fa fi fo fr fy ga gd gl gn gu he hi hr hu hy "
    "id is it ja ka kk km kn ko ku ky la lb lo lt lv mi mk ml mn mr ms mt my nb ne nl nn no oc pa pl ps pt qu rm ro ru "
    "se si sk sl so sq sr sv sw ta te th tl tr uk ur uz vi yi zh zu".split()
)
_LANGUAGE_NAMES = {
    name: code
    for code, names in {
        "ar": "arabic arabe arab",
        "ca": "catalan catala valenciano valencia",
        "da": "danish danes danois dansk",
        "de": "german aleman alemany allemand deutsch",
        "el": "greek griego grec",
        "en": "english ingles angles anglais",
        "es": "spanish espanol castellano castella espanyol espagnol esp",
        "eu": "basque euskera euskara vasco basc",
        "fi": "finnish fines finlandes finnois suomi",
        "fr": "french frances francais",
        "gl": "galician gallego galego gallec galicien",
        "it": "italian italiano italia italien",
        "ja": "japanese japones japonais",
        "la": "latin llati",
        "nl": "dutch neerlandes neerlandais nederlands",
        "no": "norwegian noruego noruec norvegien norsk",
        "pl": "polish polaco polones polonais polski",
        "pt": "portuguese portugues portugais",
        "ru": "russian ruso rus russe",
        "sv": "swedish sueco suec suedois svenska",
        "zh": "chinese chino xines chinois",
    }.items()
    for name in names.split()
}
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_WEB_ADDRESS = re.compile(r"(?:(?:https?|ftp)://|urn:|info:|mailto:)[^\s<>\"{}|^`\\]+", re.IGNORECASE)


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """`("pref", "label", "2")` for `prefLabel_2`."""
    return tuple(re.findall(r"[^\W\d_]+|\d+|\+", folded(_CAMEL_HUMP.sub(" ", text))))


@lru_cache(maxsize=1024)
def language_named(text: str) -> str:
    """The tag for `es`, `spa`, `es_MX` or `Español`; nothing if the text names no language."""
    name = folded(text.strip())
    tag = conventional(name) if re.fullmatch(r"[a-z]{2,3}([-_]([a-z]{2}|[a-z]{4}|\d{3}))*", name) else ""
    return _LANGUAGE_NAMES.get(name) or (tag if tag.partition("-")[0] in _ISO_639_1 else "")


def is_uri(text: str) -> bool:
    """Only the usual schemes count, since `GO:0008150` or `Note:x` is more likely to be text."""
    return bool(_WEB_ADDRESS.fullmatch(text))
