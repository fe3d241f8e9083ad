"""Queries and labels as the words that a search engine is asked for."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache

from usefor._matching.variants import qualifier_of
from usefor._model.language_tags import primary
from usefor._model.values import Concept, Label, LabelKind
from usefor._text.dictionary import stop_words
from usefor._text.folding import lowered
from usefor._text.languages import analyzer_for
from usefor._text.snowball import stemmer_for
from usefor._text.words import split_words

_BLANKS = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff]+")
# Engines differ on whether these end a word, so C++, 3.5 and O'Brien are handed over whole.
_WITHIN_A_WORD = frozenset(["", ".", "'", "’", "_"])
_ELISION = re.compile(r"(\w{1,2})['’](?=\w)")
_OPTIONAL_PLURAL = re.compile(r"(?<=\w)\(e?s\)")
_CONJUNCTIONS = frozenset("and or & y e o i et ou und oder etc".split())
_MAX_HEADING_PARTS = 4
_KIND_ORDER = {kind: place for place, kind in enumerate(LabelKind)}


def one_line(text: str) -> str:
    return _BLANKS.sub(" ", text).strip()


def is_searchable(text: str) -> bool:
    """Whether a tokenizer would leave anything of it."""
    return any(character.isalpha() or character.isdecimal() for character in text)


def search_words(text: str) -> list[str]:
    if _is_plain(text):
        return text.split()
    words = split_words(text)
    spans: list[list[int]] = []
    for start, end in zip(words.starts.tolist(), words.ends.tolist(), strict=True):
        if spans and text[spans[-1][1] : start] in _WITHIN_A_WORD:
            spans[-1][1] = end
        else:
            spans.append([start, end])
    return [word for start, end in spans if is_searchable(word := text[start:end])]


def token_count(text: str) -> int:
    return len(text.split() if _is_plain(text) else split_words(text).starts)


def _is_plain(text: str) -> bool:
    """Most labels are, and splitting them needs no arrays."""
    return text.isascii() and text.replace(" ", "").isalnum()


def spelling_of(text: str) -> str:
    """The same for two texts that no engine tells apart. Accents count, as not every engine folds them."""
    return lowered(text) if text.isalnum() else " ".join(map(lowered, search_words(text)))


def plain_words(text: str, language: str) -> list[str]:
    """Without possessives and elided articles."""
    analyzer = analyzer_for(primary(language))
    return [
        word[elision.end() :]
        if (elision := _ELISION.match(word)) and lowered(elision[1]) in analyzer.function_words
        else word
        for word in search_words(analyzer.prepare(text))
    ]


@cache
def common_words(language: str) -> frozenset[str]:
    """`language` has no region."""
    return analyzer_for(language).function_words | stop_words(language)


def stemming(language: str) -> Callable[[str], str]:
    """What an engine that stems makes of a spelling. The function is for one thread only."""
    if not (stemmer := stemmer_for(primary(language))):
        return str
    return lambda spelling: " ".join(stemmer.stemWords(spelling.split()))


def labels_in(concept: Concept, language: str) -> list[Label]:
    """The descriptor first. Labels with no language tag count in every language."""
    wanted = (primary(language), "")
    labels = (label for label in concept.labels if primary(label.language) in wanted)
    return sorted(labels, key=lambda label: _KIND_ORDER[label.kind])


def phrases_of(labels: Iterable[Label]) -> Iterator[tuple[str, Label]]:
    """How documents would write the labels of one concept."""
    names = [(without_qualifier(label.text), label) for label in labels]
    stated = {name.lower() for name, _ in names}
    for name, label in names:
        natural = uninverted(name)
        # A comma does not prove an inversion, so the label is kept unless its natural order is a label too.
        for phrase in [natural] if natural.lower() in stated else [natural, name]:
            if is_searchable(phrase):
                yield phrase, label


def without_qualifier(label: str) -> str:
    return qualifier_of(_OPTIONAL_PLURAL.sub("", one_line(label)))[0]


def uninverted(heading: str) -> str:
    """`sickle cell anemia` for `anemia, sickle cell`. A list, such as `oils, fats and waxes`, stays as it is."""
    parts = heading.split(", ")
    is_list = not _CONJUNCTIONS.isdisjoint(parts[-1].rstrip(".").split())
    return heading if is_list or len(parts) > _MAX_HEADING_PARTS or "(" in heading else " ".join(reversed(parts))
