"""A spaCy component that puts a span on the Doc for each concept mentioned.

>>> nlp = spacy.blank("es")
>>> nlp.add_pipe("usefor", config={"thesaurus": "spines.ttl"})
>>> doc = nlp("cáncer en estudiantes")
>>> [(span.text, span.label_) for span in doc.spans["usefor"]]
[('cáncer', 'neoplasmas malignos'), ('estudiantes', 'alumnos')]

spaCy imports this module whenever it starts, so the library is loaded only for a pipeline that has the component.
Nothing is read and no connection is made before the first text.
"""

import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from spacy.language import Language
from spacy.tokens import Doc, Span, SpanGroup
from spacy.util import filter_spans

if TYPE_CHECKING:
    from usefor import Candidate, Mention
    from usefor_client._mention_sources import Document, LocalSource, RemoteSource

__all__: list[str] = []  # The component is made by its name, with `nlp.add_pipe`.

_MULTILINGUAL = ("xx", "mul")
_SNAPSHOT = "thesaurus.snapshot"
_DEFAULTS: dict[str, Any] = {
    "thesaurus": "",
    "server": None,
    "language": None,
    "spans_key": "usefor",
    "link_ents": False,
    "set_ents": False,
    "min_score": 0.0,
    "options": {},
    "connection": {},
}


class ConceptSpans:
    """Each span has the descriptor as its label and the concept's URI as its `kb_id_` and `id_`."""

    def __init__(self, source: "LocalSource | RemoteSource", spans_key: str, link_ents: bool, set_ents: bool) -> None:
        self._source = source
        self._spans_key = spans_key
        self._link_ents = link_ents
        self._set_ents = set_ents

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Doc], *, batch_size: int = 100) -> Iterator[Doc]:
        waiting = iter(docs)
        while batch := list(islice(waiting, batch_size)):
            for doc, mentions in zip(batch, self._source.mentions(map(self._document, batch)), strict=True):
                self._annotate(doc, mentions)
                yield doc

    def to_disk(self, path: str | os.PathLike[str], **_: object) -> None:
        """A local thesaurus is saved with the pipeline, compiled, so that the pipeline loads anywhere."""
        from usefor_client._mention_sources import LocalSource

        if isinstance(self._source, LocalSource):
            Path(path).mkdir(parents=True, exist_ok=True)
            self._source.save(Path(path) / _SNAPSHOT)

    def from_disk(self, path: str | os.PathLike[str], **_: object) -> Self:
        from usefor_client._mention_sources import LocalSource

        if isinstance(self._source, LocalSource):
            self._source = LocalSource(Path(path).resolve() / _SNAPSHOT, self._source.options, is_snapshot=True)
        return self

    def _document(self, doc: Doc) -> "Document":
        return doc.text, [(ent.start_char, ent.end_char) for ent in doc.ents] if self._link_ents else None

    def _annotate(self, doc: Doc, mentions: Sequence["Mention"]) -> None:
        found = [(span, c.score) for m in mentions for c in m.descriptors if (span := _span(doc, m, c)) is not None]
        spans, scores = [span for span, _ in found], [score for _, score in found]
        doc.spans[self._spans_key] = SpanGroup(doc, name=self._spans_key, spans=spans, attrs={"scores": scores})
        if self._link_ents:
            doc.set_ents([_linked(*pair) for pair in zip(doc.ents, mentions, strict=True)], default="unmodified")
        elif self._set_ents:
            free = [span for span in spans if not any(token.ent_type for token in span)]
            doc.set_ents(filter_spans(free), default="unmodified")


def _span(doc: Doc, mention: "Mention", concept: "Candidate") -> Span | None:
    """A mention inside a token, which spaCy may have left whole, takes all of it."""
    span = doc.char_span(mention.start, mention.end, alignment_mode="expand")
    if span is None:
        return None
    return Span(doc, span.start, span.end, concept.pref_label or concept.uri, kb_id=concept.uri, span_id=concept.uri)


def _linked(ent: Span, mention: "Mention") -> Span:
    uri = next((concept.uri for concept in mention.descriptors), ent.kb_id_)
    return Span(ent.doc, ent.start, ent.end, ent.label, kb_id=uri, span_id=ent.id)


@Language.factory("usefor", default_config=_DEFAULTS, assigns=["doc.spans"])
def make_usefor(
    nlp: Language,
    name: str,
    thesaurus: str,
    server: str | None,
    language: str | None,
    spans_key: str,
    link_ents: bool,
    set_ents: bool,
    min_score: float,
    options: dict[str, Any],
    connection: dict[str, Any],
) -> ConceptSpans:
    """`thesaurus` is a file; or with `server`, a name. The settings are described in docs/spacy.md."""
    from usefor import InvalidInputError
    from usefor_client._mention_sources import LocalSource, MatchOptions, RemoteSource

    if not thesaurus:
        raise InvalidInputError('Name a thesaurus: config={"thesaurus": FILE}, or a NAME with "server": "HOST:PORT".')
    if "token" in connection:
        raise InvalidInputError("spaCy saves its config with the pipeline. Put the token in USEFOR_TOKEN instead.")
    if language is None:
        language = "" if nlp.lang in _MULTILINGUAL else nlp.lang
    matching = MatchOptions(language or "", min_score, options)
    source = RemoteSource(server, thesaurus, matching, connection) if server else LocalSource(Path(thesaurus), matching)
    return ConceptSpans(source, spans_key, link_ents, set_ents)
