"""Picks the words of a text that may name something."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from usefor._subjects.terms import FUNCTION_WORD, Terms

_FILTER_MASK = 2**18 - 1


class ContentWords:
    """Function words name nothing, and nor do the nouns of set phrases, such as order in "in order to"."""

    def __init__(self, bound_pairs: Iterable[int], set_phrases: Iterable[Terms] = ()) -> None:
        """In `bound_pairs`, such as "only child" and "vitamin A", the function word is part of a name."""
        self._bound_pairs = frozenset(bound_pairs)
        # By their last pair, which is much rarer in a text than their first.
        self._set_phrases: dict[int, list[list[int]]] = defaultdict(list)
        for phrase in set_phrases:
            if len(phrase) > 1:
                self._set_phrases[phrase.pairs.item(-1)].append(phrase.forms.tolist())
        self._may_matter = np.zeros(_FILTER_MASK + 1, bool)
        self._may_matter[[pair & _FILTER_MASK for pair in (*self._bound_pairs, *self._set_phrases)]] = True

    def of(self, words: Terms) -> Terms:
        is_kept, pairs = words.flags & FUNCTION_WORD == 0, words.pairs
        places = self._may_matter.take(pairs & _FILTER_MASK).nonzero()[0]
        notable = list(zip(places.tolist(), pairs.take(places).tolist(), strict=True))
        for place, pair in notable:
            if pair in self._bound_pairs and words.starts[place + 1] - words.ends[place] == 1:
                is_kept[place : place + 2] = True
        for place, pair in notable:
            for phrase in self._set_phrases.get(pair, ()):
                stretch = slice(max(place + 2 - len(phrase), 0), place + 2)
                if words.forms[stretch].tolist() == phrase:
                    is_kept[stretch] = False
        return words.take(is_kept.nonzero()[0])
