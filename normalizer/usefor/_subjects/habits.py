"""What indexers did with each concept: how often they chose it, and how often they passed it over."""

import numpy as np

from usefor._arrays import Floats, Integers
from usefor._subjects.lexicon import Lexicon

# Sums over documents. Expected is what the untrained ranking made of the concept where the text had it.
TALLIES = CHOSEN, IN_TEXT, CHOSEN_IN_TEXT, EXPECTED, PROMINENCE = range(5)
HABITS = (
    *("times chosen", "ever chosen", "share chosen", "share in text", "usual prominence", "chosen in text"),
    *("chosen unnamed", "favour", "favour of words", "least favour of words", "favour of neighbours", "words chosen"),
)
# How many choices' worth of belief there is that a concept is no different from the rest.
_SCEPTICISM = 0.5


def habits(tallies: Floats, document_count: int, lexicon: Lexicon) -> Floats:
    """A row for each concept and a column for each of `HABITS`. `tallies` has a row for each of `TALLIES`."""
    chosen, in_text, chosen_in_text, expected, prominence = tallies.astype(float)
    expected *= (chosen_in_text.sum() + 1) / (expected.sum() + 1)
    documents = document_count + 2
    stems = np.unique(lexicon.descriptor_stems, return_inverse=True)[1].reshape(lexicon.descriptor_stems.shape)
    of_words = _favour(_with_same_words(chosen_in_text, stems), _with_same_words(expected, stems))
    columns = (
        np.log1p(chosen) / 2,
        np.minimum(chosen, 1),
        np.sqrt(chosen / documents),
        np.sqrt(in_text / documents),
        prominence / documents,
        np.sqrt(chosen_in_text / (in_text + 2)),
        np.sqrt((chosen - chosen_in_text) / (documents - in_text)),
        _favour(chosen_in_text, expected),
        of_words.mean(1),
        of_words.min(1),
        _favour(_of_neighbours(chosen_in_text, lexicon), _of_neighbours(expected, lexicon)),
        np.sqrt(_with_same_words(chosen, stems).min(1) / documents),
    )
    return np.column_stack(columns).astype(np.float32)


def _favour(chosen: Floats, expected: Floats) -> Floats:
    return np.log((chosen + _SCEPTICISM) / (expected + _SCEPTICISM))


def _with_same_words(tally: Floats, stems: Integers) -> Floats:
    """For each word of each descriptor, the sum over the descriptors that have it. So few documents go further."""
    is_new = np.ones(stems.shape, bool)
    for place in range(1, stems.shape[1]):
        is_new[:, place] = (stems[:, :place] != stems[:, place, None]).all(1)
    return np.bincount(stems.ravel(), (tally[:, None] * is_new).ravel())[stems].astype(float)


def _of_neighbours(tally: Floats, lexicon: Lexicon) -> Floats:
    neighbours, concepts = lexicon.neighbours.values, lexicon.neighbours.owners()
    return np.bincount(concepts, tally[neighbours], len(tally)).astype(float)
