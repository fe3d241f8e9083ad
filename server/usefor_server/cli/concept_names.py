"""On the command line a concept may be named by a label, which is easier to type than its URI."""

import re

from usefor import InvalidInputError, NotFoundError
from usefor._label_search import sort_key
from usefor_proto.v1.browse_pb2 import SearchLabelsRequest
from usefor_server.cli.backend import Backend

_URI = re.compile(r"[A-Za-z_][\w+.-]*:\S+")
_MOST_HOMOGRAPHS = 100
_HOMOGRAPHS_SHOWN = 5


def uri_of(backend: Backend, thesaurus: str, name: str) -> str:
    """`name` is a URI, or a label that one concept alone has, in any language. An empty one stays empty."""
    if not name or _URI.fullmatch(name):
        return name
    # A whole label sorts before those that merely start with it.
    request = SearchLabelsRequest(thesaurus=thesaurus, query=name.strip(), page_size=_MOST_HOMOGRAPHS)
    matches = [m for m in backend.call("SearchLabels", request).matches if sort_key(m.label.text) == sort_key(name)]
    as_typed = [match for match in matches if match.label.text.casefold() == name.casefold()]
    concepts: dict[str, str] = {match.concept.uri: match.concept.pref_label for match in as_typed or matches}
    if not concepts:
        raise NotFoundError(f"No concept has the label {name[:80]!r}. `usefor lookup` finds the nearest.")
    if len(concepts) > 1:
        shown = ", ".join(f"<{uri}> ({label})" for uri, label in list(concepts.items())[:_HOMOGRAPHS_SHOWN])
        raise InvalidInputError(f"Several concepts have the label {name[:80]!r}. Give one by its URI: {shown}.")
    return next(iter(concepts))
