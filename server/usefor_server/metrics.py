"""Prometheus metrics. With several workers, PROMETHEUS_MULTIPROC_DIR must be set before this is imported."""

import os
from collections.abc import Iterable, Iterator

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector, generate_latest, multiprocess
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.metrics_core import Metric
from prometheus_client.registry import Collector

from usefor._memo import Memo
from usefor_server.application import Application, Observer
from usefor_server.shelf import Edition

_LATENCY_BUCKETS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60)
_PRIVATE = "(private)"


class Metrics(Observer):
    """Anyone who reaches the port can read these, so private thesauri are counted together, without names."""

    def __init__(self, app: Application) -> None:
        self._app = app
        self._registry = registry = CollectorRegistry()
        calls = Counter("usefor_calls", "Calls, through any door.", ["rpc", "status"], registry=registry)
        latency = Histogram(
            "usefor_call_seconds", "Time to answer.", ["rpc", "status"], buckets=_LATENCY_BUCKETS, registry=registry
        )
        by_thesaurus = [
            Counter(name, description, ["thesaurus"], registry=registry)
            for name, description in {
                "usefor_characters": "Characters normalized.",
                "usefor_mentions": "Mentions found.",
                "usefor_texts": "Texts normalized.",
                "usefor_texts_without_match": "Texts in which no concept was found.",
            }.items()
        ]
        self._of_call = Memo[tuple[str, str], tuple[Counter, Histogram]](
            lambda k: (calls.labels(*k), latency.labels(*k))
        )
        self._of_thesaurus = Memo[str, list[Counter]](lambda name: [counter.labels(name) for counter in by_thesaurus])
        ProcessCollector(registry=registry)

    def finished(self, method: str, status: str, seconds: float) -> None:
        calls, latency = self._of_call[method, status]
        calls.inc()
        latency.observe(seconds)

    def normalized(self, thesaurus: str, characters: int, mentions: int) -> None:
        edition = self._app.shelf.editions.get(thesaurus)
        name = thesaurus if edition and not edition.entry.private else _PRIVATE
        all_characters, all_mentions, texts, texts_without_match = self._of_thesaurus[name]
        all_characters.inc(characters)
        texts.inc()
        if mentions:
            all_mentions.inc(mentions)
        else:
            texts_without_match.inc()

    def exposition(self) -> bytes:
        counted: Collector = self._registry
        if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
            counted = multiprocess.MultiProcessCollector(None)  # type: ignore[no-untyped-call]
        return generate_latest(_Visible(counted, list(self._app.shelf.editions.values())))


class _Visible(Collector):
    def __init__(self, counted: Collector, editions: list[Edition]) -> None:
        self._counted = counted
        self._editions = editions

    def collect(self) -> Iterable[Metric]:
        private = {edition.name for edition in self._editions if edition.entry.private}
        for metric in self._counted.collect():
            metric.samples = [sample for sample in metric.samples if sample.labels.get("thesaurus") not in private]
            yield metric
        yield from self._gauges()

    def _gauges(self) -> Iterator[Metric]:
        versions = GaugeMetricFamily("usefor_thesaurus_version", "The version in service.", labels=["thesaurus"])
        concepts = GaugeMetricFamily("usefor_thesaurus_concepts", "Concepts in that version.", labels=["thesaurus"])
        loaded = [edition for edition in self._editions if edition.is_loaded]
        for edition in loaded:
            if not edition.entry.private:
                versions.add_metric([edition.name], edition.version)
                concepts.add_metric([edition.name], edition.entry.version.content.summary.concept_count)
        yield from (versions, concepts)
        yield GaugeMetricFamily("usefor_versions_loaded", "Thesauri in memory.", len(loaded))
        yield GaugeMetricFamily(
            "usefor_thesauri_unreadable", "Thesauri that could not be loaded.", len(self._editions) - len(loaded)
        )
