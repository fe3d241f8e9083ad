"""Forms of a word that leave out differences of encoding, case and accent."""

import re
import unicodedata

# Soft hyphens, joiners and variation selectors; and the dot of the Catalan l·l once ŀ is decomposed.
_INVISIBLE = re.compile("[\u00ad\u00b7\u200c\u200d\u2060\ufe00-\ufe0f\ufeff]")
# Accents, Hebrew points and Arabic vowels. The marks of Indic scripts, Thai and kana make other letters, as in й.
_ACCENTS = re.compile("(?!(?<=и)\u0306)[\u0300-\u036f\u0591-\u05c7\u0640\u064b-\u065f]")
_SURROGATES = re.compile("[\ud800-\udfff]")
_PLAIN_LETTERS = str.maketrans({"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ı": "i"})


def encodable(text: str) -> str:
    """Half an emoji cannot be written in UTF-8. One character replaces it, so offsets hold."""
    return text if text.isascii() else _SURROGATES.sub("\ufffd", text)


def composed(word: str) -> str:
    """One encoding for each way to write the same letters."""
    return word if word.isascii() else _INVISIBLE.sub("", unicodedata.normalize("NFKC", word))


def lowered(word: str) -> str:
    return word.lower() if word.isascii() else composed(word).replace("İ", "i").lower()


def folded(word: str) -> str:
    """Without case or accents. It may differ in length from the word, so it is never used for offsets."""
    if word.isascii():
        return word.lower()
    bare = _ACCENTS.sub("", unicodedata.normalize("NFD", composed(word).casefold()))
    return unicodedata.normalize("NFC", bare).translate(_PLAIN_LETTERS)
