"""The result of normalizing a text."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING

from usefor._matching.results import Candidate, FoundConcept, Mention
from usefor._model.thesaurus import Thesaurus

if TYPE_CHECKING:
    import rdflib

_start, _pref_label = attrgetter("start"), attrgetter("pref_label")


@dataclass(frozen=True)
class Normalization:
    text: str
    language: str
    """The one that was given, or else the one detected."""
    mentions: tuple[Mention, ...]
    deprecated_mentions: tuple[Mention, ...]
    """Of retired concepts with no successor. They take no part in `concepts` or `normalized_text`."""
    _thesauri: Mapping[str, Thesaurus] = field(repr=False, compare=False)

    @cached_property
    def normalized_text(self) -> str:
        """The text with each mention rewritten as its descriptor. Of mentions that overlap, the first is."""
        return rewritten(self.text, self.mentions)

    @cached_property
    def concepts(self) -> tuple[FoundConcept, ...]:
        """The most mentioned first, then in the order of the text."""
        return counted(self.mentions)

    def to_graph(self) -> "rdflib.Graph":
        """The concepts found, in SKOS, with the descriptors of their neighbours."""
        from usefor._skos import describe

        return describe((self._thesauri[found.thesaurus], found.uri) for found in self.concepts)


def rewritten(text: str, mentions: Iterable[Mention]) -> str:
    pieces: list[str] = []
    done = 0
    for mention in sorted(mentions, key=_start):
        if mention.start >= done and (meant := mention.descriptors):
            wording = meant[0].pref_label if len(meant) == 1 else " + ".join(map(_pref_label, meant))
            pieces += (text[done : mention.start], wording)
            done = mention.end
    pieces.append(text[done:])
    return "".join(pieces)


def counted(mentions: Iterable[Mention]) -> tuple[FoundConcept, ...]:
    uses: dict[tuple[str, str], list[Candidate]] = defaultdict(list)
    for mention in mentions:
        for meant in mention.descriptors:
            uses[meant.thesaurus, meant.uri].append(meant)
    return tuple(map(_found, sorted(uses.values(), key=len, reverse=True)))


def _found(uses: list[Candidate]) -> FoundConcept:
    last = uses[-1]
    return FoundConcept(last.uri, last.pref_label, len(uses), last.pref_label_language, last.thesaurus)
