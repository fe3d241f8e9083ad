"""Looking round a thesaurus: its overview, search, the alphabet, the hierarchy and groups."""

from string import ascii_uppercase

from starlette.responses import Response

from usefor_proto.v1.concepts_pb2 import Concept, ConceptSummary
from usefor_server.web import navigation
from usefor_server.web.picking import best_matches
from usefor_server.web.resources import in_language
from usefor_server.web.routing import page
from usefor_server.web.sentences import Narrator
from usefor_server.web.visit import Visit

navigation.entry("browse", 10, "Overview", "")
navigation.entry("browse", 20, "Hierarchy", "/hierarchy")
navigation.entry("browse", 30, "A to Z", "/index")
navigation.entry("browse", 40, "Groups", "/groups")

_SHOWN_LABELS = ["LABEL_KIND_PREFERRED", "LABEL_KIND_ALTERNATIVE"]
_MAX_QUERY_CHARACTERS = 200
_ALPHABETS = {"ru": "АБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЩЭЮЯ", "el": "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ"}


@page("/t/{thesaurus}")
def overview(visit: Visit) -> Response:
    found = visit.call("GetThesaurus", language=visit.terms, page_size=24)
    events = visit.call("ListHistory", page_size=5).events if visit.can("reader") else []
    return visit.render("overview.html", found=found, events=events, narrator=Narrator(visit), in_language=in_language)


@page("/t/{thesaurus}/suggest")
def suggestions(visit: Visit) -> Response:
    """The options of a combobox."""
    return visit.render("parts/suggestions.html", matches=best_matches(visit, _query(visit)))


@page("/t/{thesaurus}/search")
def search(visit: Visit) -> Response:
    if not (query := _query(visit).strip()):
        return visit.redirect(visit.url("/index"))
    found = visit.call(
        "SearchLabels",
        query=query,
        language=visit.terms,
        mode="SEARCH_MODE_SUBSTRING",
        kinds=_SHOWN_LABELS,
        include_deprecated=True,
        page_token=visit.value("page"),
    )
    best = [] if visit.value("page") or 0 < len(found.matches) <= 8 else best_matches(visit, query, 5)
    alike = [] if best or found.matches else visit.call("Lookup", text=query, language=visit.terms, limit=5).candidates
    return visit.render("search.html", query=query, found=found, best=best, alike=alike)


@page("/t/{thesaurus}/index")
def alphabet(visit: Visit) -> Response:
    found = visit.call(
        "SearchLabels",
        query=visit.value("letter")[:_MAX_QUERY_CHARACTERS],
        language=visit.terms,
        kinds=_SHOWN_LABELS[: 1 if visit.value("descriptors") else 2],
        page_size=150,
        page_token=visit.value("page"),
    )
    return visit.render("index.html", found=found, letters=list(_ALPHABETS.get(visit.terms, ascii_uppercase)))


@page("/t/{thesaurus}/hierarchy")
def hierarchy(visit: Visit) -> Response:
    """From the top; or with `uri`, opened down to that concept."""
    tops = visit.call("GetThesaurus", language=visit.terms, page_size=200, page_token=visit.value("page"))
    roots, opened, uri = list(tops.top_concepts), {}, visit.value("uri")
    while uri and uri not in opened:
        found = visit.call("GetConcept", uri=uri, language=visit.terms).concept
        opened[uri] = found
        uri = found.broader[0].uri if found.broader else ""
    if opened and (root := list(opened.values())[-1]).uri not in {top.uri for top in roots}:
        roots.insert(0, _as_summary(root))
    return visit.render("hierarchy.html", roots=roots, opened=opened, token=tops.next_page_token)


@page("/t/{thesaurus}/narrower")
def narrower(visit: Visit) -> Response:
    """One more level of the tree."""
    concept = visit.call("GetConcept", uri=visit.value("uri"), language=visit.terms).concept
    return visit.render("parts/branch.html", concepts=concept.narrower)


@page("/t/{thesaurus}/groups")
def groups(visit: Visit) -> Response:
    found = visit.call("ListGroups", language=visit.terms, page_size=500, page_token=visit.value("page"))
    return visit.render("groups.html", found=found)


@page("/t/{thesaurus}/group")
def group(visit: Visit) -> Response:
    asked = {"language": visit.terms, "page_size": 300, "page_token": visit.value("page")}
    found = visit.call("GetGroup", uri=visit.value("uri"), **asked)
    parents = [visit.call("GetGroup", uri=uri, language=visit.terms, page_size=1).group for uri in found.group.parents]
    return visit.render("group.html", found=found, parents=parents, in_language=in_language)


def _query(visit: Visit) -> str:
    return visit.value("q")[:_MAX_QUERY_CHARACTERS]


def _as_summary(concept: Concept) -> ConceptSummary:
    return ConceptSummary(
        uri=concept.uri,
        pref_label=concept.pref_label,
        pref_label_language=concept.pref_label_language,
        narrower_count=len(concept.narrower),
        deprecated=concept.deprecated,
    )
