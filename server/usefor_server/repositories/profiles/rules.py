"""Runs a profile's SHACL shapes over the facts of records.

pySHACL is slow for each node, and most records look alike to most rules. So a rule is shown only the properties that it
mentions, and only once for each combination of their values. One that only counts and compares values is shown numbers
in their place, which makes still more records alike.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import pyshacl
from pyshacl.errors import ReportableRuntimeError
from rdflib import RDF, SH, Graph, Literal, URIRef
from rdflib.term import Node

from usefor import StorageError
from usefor._checkpoint import checkpoint
from usefor_server.repositories.dublin_core import DC
from usefor_server.repositories.profiles.normalizing import FACT, Facts
from usefor_server.repositories.profiles.profile import Profile

_RECORD = URIRef(FACT + "Record")
_SHOWS = URIRef(FACT + "shows")
_NEED_EVERY_PROPERTY = (SH.closed, SH.sparql)
_BLIND_TO_TEXTS = {
    *(RDF.type, RDF.first, RDF.rest, SH.targetClass, SH.order, SH.severity, SH.message, SH.path, SH.alternativePath),
    *(SH.minCount, SH.maxCount, SH.equals, SH.disjoint, SH.property, SH.node, SH["and"], SH["or"], SH["not"]),
}

_View = tuple[tuple[str, tuple[str, ...]], ...]


@dataclass(frozen=True, eq=False)
class Rule:
    name: str
    is_error: bool
    problems: Mapping[str, str]
    remedies: Mapping[str, str]
    """Both by language."""
    shown: Sequence[str]
    """The properties to quote, where no single value is at fault."""
    shapes: Graph
    properties: Sequence[str] | None
    """Those that it can see; None for all."""
    reads_texts: bool

    def faults(self, records: Sequence[Facts]) -> list[list[str]]:
        """For each record, the values that break the rule. A fault with nothing to quote is an empty text."""
        cases = [self._case(facts) for facts in records]
        views = dict.fromkeys(view for view, _ in cases)
        nodes = {view: URIRef(f"urn:usefor:case:{number}") for number, view in enumerate(views)}
        found: dict[Node | None, set[str | None]] = {}
        report = self._validated(nodes)
        for result in report.objects(None, SH.result):
            value = report.value(result, SH.value)
            at_fault = str(value) if isinstance(value, Literal) else None
            found.setdefault(report.value(result, SH.focusNode), set()).add(at_fault)
        return [
            sorted({self._quoted(facts) if x is None else texts.get(x, x) for x in found.get(nodes[view], ())})
            for (view, texts), facts in zip(cases, records, strict=True)
        ]

    def _case(self, facts: Facts) -> tuple[_View, dict[str, str]]:
        """What the rule is shown of a record, and the texts that any numbers in that stand for."""
        names = [name for name in (facts if self.properties is None else self.properties) if name in facts]
        if self.reads_texts:
            return tuple((name, tuple(facts[name])) for name in names), {}
        numbers: dict[str, str] = {}
        view = tuple((name, tuple(numbers.setdefault(x, str(len(numbers))) for x in facts[name])) for name in names)
        return view, {number: text for text, number in numbers.items()}

    def _quoted(self, facts: Facts) -> str:
        return " | ".join(text for name in self.shown for text in facts.get(name, ()))

    def _validated(self, nodes: Mapping[_View, URIRef]) -> Graph:
        checkpoint()
        data = Graph(bind_namespaces="none")
        for view, node in nodes.items():
            data.add((node, RDF.type, _RECORD))
            for name, texts in view:
                for text in texts:
                    data.add((node, URIRef(name), Literal(text)))
        try:
            # pySHACL adds to the shapes that it is given, and these are shared between threads.
            report = pyshacl.validate(data, shacl_graph=Graph() + self.shapes, inplace=True)[1]
        except (ReportableRuntimeError, re.error) as error:
            report = error
        if not isinstance(report, Graph):
            raise StorageError(f"The rule {self.name} of the profile is not valid SHACL: {report}")
        return report


@lru_cache(8)
def rules_of(profile: Profile) -> list[Rule]:
    try:
        graph = Graph().parse(data=profile.shapes, format="turtle")
    except (SyntaxError, ValueError, AssertionError, IndexError) as error:  # rdflib's, for a file that stops short.
        raise StorageError(f"shapes.ttl of the profile {profile.name} is not valid Turtle: {error}") from None
    shapes = sorted(graph.subjects(SH.targetClass, _RECORD), key=lambda shape: (_order(graph, shape), str(shape)))
    if not shapes:
        raise StorageError(f"The profile {profile.name} has no rules. Give each shape sh:targetClass <{_RECORD}>.")
    return [_rule(graph, shape) for shape in shapes]


def in_language(texts: Mapping[str, str], language: str) -> str:
    return texts.get(language) or texts.get("en") or next(iter(texts.values()), "")


def _order(graph: Graph, shape: Node) -> float:
    order = graph.value(shape, SH.order)
    return float(order) if isinstance(order, Literal) and order.datatype else 0


def _rule(graph: Graph, shape: Node) -> Rule:
    own = _reachable(graph, shape)
    mentioned = sorted({str(term) for term in own.objects() if str(term).startswith((DC, FACT))} - {str(_RECORD)})
    return Rule(
        name=str(shape).replace("#", "/").rpartition("/")[2],
        is_error=graph.value(shape, SH.severity) in (None, SH.Violation),
        problems=_by_language(graph.objects(shape, SH.message)),
        remedies=_by_language(graph.objects(shape, SH.description)),
        shown=sorted(map(str, graph.objects(shape, _SHOWS))),
        shapes=own,
        properties=None if any((None, name, None) in own for name in _NEED_EVERY_PROPERTY) else mentioned,
        reads_texts=not _BLIND_TO_TEXTS.issuperset(own.predicates()),
    )


def _reachable(graph: Graph, shape: Node) -> Graph:
    """The shape and those that it uses, without their own targets and without what is only for people."""
    own, waiting, seen = Graph(), [shape], {shape}
    while waiting:
        for subject, name, value in graph.triples((waiting.pop(), None, None)):
            if name not in (_SHOWS, SH.message, SH.description) and (name != SH.targetClass or subject == shape):
                own.add((subject, name, value))
                waiting += [value] if value not in seen else []
                seen.add(value)
    # With no message of its own, pySHACL would spend most of its time in composing one.
    return own.add((shape, SH.message, Literal("-")))


def _by_language(texts: Iterable[Node]) -> dict[str, str]:
    return {text.language or "en": str(text) for text in texts if isinstance(text, Literal)}
