"""The wordings of a model, as they apply to one version of a thesaurus."""

from collections import Counter
from collections.abc import Mapping
from functools import cached_property

from usefor._linking.likeness import WordMatcher
from usefor._linking.stem_index import index_stems, stem_index
from usefor._linking.stems import stems_for
from usefor._memo import Memo
from usefor._model.thesaurus import Thesaurus

_COMMONEST = 3


class Experience:
    """What was learned of a concept passes to its successor, and is dropped if there is none, or several."""

    def __init__(self, senses: Mapping[str, Mapping[str, int]], thesaurus: Thesaurus, language: str) -> None:
        heirs = Memo[str, str | None](lambda uri: heir_of(uri, thesaurus))
        self.senses: dict[str, dict[int, int]] = {}
        """For each wording, the documents in which it meant each concept, by the concept's number."""
        self.uses: Counter[int] = Counter()
        for wording, counts in senses.items():
            for uri, count in counts.items():
                if heir := heirs[uri]:
                    number = thesaurus._concepts.number(heir)
                    own = self.senses.setdefault(wording, {})
                    own[number] = own.get(number, 0) + count
                    self.uses[number] += count
        pairs = sorted((number, wording) for wording, counts in self.senses.items() for number in counts)
        self.wordings = [wording for _, wording in pairs]
        """By their places in the index."""
        self.index = index_stems(((number, place, text) for place, (number, text) in enumerate(pairs)), language)
        self.matcher = WordMatcher(self.index, stems_for(language), stem_index(thesaurus, language))

    @cached_property
    def commonest(self) -> list[int]:
        return sorted(self.uses, key=lambda number: (-self.uses[number], number))[:_COMMONEST]


def heir_of(uri: str, thesaurus: Thesaurus) -> str | None:
    """The concept itself if it is in use, or else its only successor."""
    successors = thesaurus.successors(uri) if uri in thesaurus.concepts else []
    return successors[0] if len(successors) == 1 else None
