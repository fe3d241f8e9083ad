"""Which concepts a normalizer may answer with."""

from collections.abc import Callable, Collection, Iterable

from usefor._errors import NotFoundError
from usefor._model.thesaurus import Thesaurus


def restriction(
    thesauri: Collection[Thesaurus], branches: Iterable[str], groups: Iterable[str], exclude: Iterable[str]
) -> Callable[[str], bool]:
    """Admits what is in any of the branches or groups (everything, if none is named) and is not excluded."""
    branches, groups, excluded = _uris(branches), _uris(groups), set(_uris(exclude))
    allowed = set(branches)
    for uri in branches:
        for thesaurus in _holding(uri, [t for t in thesauri if uri in t.concepts], "concept"):
            allowed.update(thesaurus.descendants(uri))
    for uri in groups:
        for thesaurus in _holding(uri, [t for t in thesauri if uri in t.groups], "group"):
            allowed.update(thesaurus.members(uri))
    for uri in sorted(excluded):
        _holding(uri, [t for t in thesauri if uri in t.concepts], "concept")
    if branches or groups:
        return (allowed - excluded).__contains__
    return (lambda uri: uri not in excluded) if excluded else admits_all


def admits_all(uri: str) -> bool:
    return True


def _uris(given: Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def _holding(uri: str, holders: list[Thesaurus], kind: str) -> list[Thesaurus]:
    if not holders:
        raise NotFoundError(f"The thesaurus has no {kind} <{uri[:200]}>. Name {kind}s by their whole URI.")
    return holders
