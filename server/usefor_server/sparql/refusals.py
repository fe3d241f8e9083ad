"""Refuses what is not a query of the thesaurus alone.

The engine's parser needs no space round a keyword, and only it can tell `<` from the start of an IRI, so no search of
the text can be trusted to find SERVICE. The parser itself is asked: a query that still parses with the word misspelled
had it only in names, strings and comments.
"""

import re
import secrets
from string import ascii_lowercase

import pyoxigraph as ox

from usefor._errors import InvalidInputError
from usefor._model.vocabulary import PREFIXES

_REACHING_OUT = re.compile("service|from", re.IGNORECASE | re.ASCII)
_UPDATE = "Updates are refused: this endpoint only reads. Change a thesaurus through a proposal or an import."
_REASONS = {
    "SERVICE": "SERVICE is refused: a query cannot reach other servers. Ask them yourself, and pass on VALUES.",
    "FROM": "FROM is refused: the dataset is always this thesaurus. Leave it out, or use GRAPH for a named graph.",
    "LOAD": f"LOAD is refused. {_UPDATE}",
    **dict.fromkeys(("INSERT", "DELETE", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY"), _UPDATE),
}
_BARE_WORD = re.compile(r"""<[^\s<>]*>|"[^"\n]*"|'[^'\n]*'|#.*|[?$:][\w.-]*|([A-Za-z]++)(?![\w-]*+:)|[\w-]+""")


def check_stays_within(query: str) -> None:
    if _REACHING_OUT.search(query):
        try:
            ox.Store().query(_misspelled(query), prefixes=PREFIXES)
        except SyntaxError as error:
            raise refusal(query, error) from None


def refusal(query: str, error: SyntaxError) -> InvalidInputError:
    """Why a query did not parse. The search for keywords only chooses the words of the message."""
    keywords = (word.upper() for word in _BARE_WORD.findall(query))
    reason = " ".join(str(error).split()).partition(", [")[0]  # The rest lists ranges of characters.
    malformed = f"The query is not valid SPARQL 1.1: {reason[:300]}."
    return InvalidInputError(next((_REASONS[word] for word in keywords if word in _REASONS), malformed))


def _misspelled(query: str) -> str:
    """With random letters inside the word, so that no other name of the query can be made to equal the new one."""
    letters = "".join(secrets.choice(ascii_lowercase) for _ in range(16))
    return _REACHING_OUT.sub(lambda found: found[0][:2] + letters + found[0][2:], query)
