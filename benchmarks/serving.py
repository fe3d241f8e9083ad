"""Short queries over gRPC beside an empty handler; and abstracts as JSON Lines beside PhraseMatcher."""

import io
import json
import multiprocessing
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from multiprocessing.queues import Queue

import grpc
from corpora import corpus_texts, data_file
from product import Product, seconds

from usefor import read_thesaurus
from usefor_client import Client
from usefor_proto.v1.normalize_pb2 import NormalizeRequest, NormalizeResponse
from usefor_proto.v1.thesaurus_service_pb2_grpc import ThesaurusServiceStub

CALLS, CALLS_A_TURN = 20_000, 100
ROUNDS = 3
REPEATS = 5


def serve_nothing(ports: Queue) -> None:
    handler = grpc.unary_unary_rpc_method_handler(
        lambda request, context: NormalizeResponse(), NormalizeRequest.FromString, NormalizeResponse.SerializeToString
    )
    server = grpc.server(ThreadPoolExecutor(64))
    server.add_generic_rpc_handlers(
        [grpc.method_handlers_generic_handler("usefor.v1.ThesaurusService", {"Normalize": handler})]
    )
    ports.put(server.add_insecure_port("127.0.0.1:0"))
    server.start()
    server.wait_for_termination()


def latencies(addresses: dict[str, str], queries: list[str]) -> dict[str, list[float]]:
    """The servers take turns, a few calls at a time, so that the machine's moods fall on both."""
    requests = [NormalizeRequest(thesaurus="mesh", language="en", text=query) for query in queries]
    times: dict[str, list[float]] = {name: [] for name in addresses}
    with ExitStack() as stack:
        channels = {name: stack.enter_context(grpc.insecure_channel(at)) for name, at in addresses.items()}
        for first in range(0, len(requests), CALLS_A_TURN):
            for name, channel in channels.items():
                normalize = ThesaurusServiceStub(channel).Normalize
                times[name] += [seconds(partial(normalize, r)) for r in requests[first : first + CALLS_A_TURN]]
    return times


def unary(usefor: Product, abstracts: list[str]) -> None:
    """One caller, one call at a time. Answers are not cached, but words are, so the second pass is quicker."""
    words = " ".join(abstracts).split()
    queries = list(dict.fromkeys(" ".join(words[n : n + 3]) for n in range(0, len(words), 7)))[:CALLS]
    spawning = multiprocessing.get_context("spawn")
    empty = spawning.Process(target=serve_nothing, args=(ports := spawning.Queue(),), daemon=True)
    empty.start()
    with usefor.serving() as (address, _):
        servers = {"An empty handler": f"127.0.0.1:{ports.get()}", "Normalize": address}
        stages = {stage: latencies(servers, queries) for stage in ("New to the server", "The same again")}
        with Client(address) as client:
            streamed = min(seconds(lambda: list(client.normalize_many("mesh", abstracts))) for _ in range(3))
    empty.terminate()
    print("| Three-word queries | Server | Calls a second | Of the empty rate | p50, ms | p99, ms |")
    print("|---|---|---|---|---|---|")
    for stage, by_server in stages.items():
        for name, times in by_server.items():
            share, cuts = sum(by_server["An empty handler"]) / sum(times), statistics.quantiles(times, n=100)
            rate = len(times) / sum(times)
            print(f"| {stage} | {name} | {rate:,.0f} | {share:.0%} | {cuts[49] * 1e3:.2f} | {cuts[98] * 1e3:.2f} |")
    size = sum(map(len, abstracts)) / len(abstracts)
    print(
        f"\nOne stream to one worker: {len(abstracts) / streamed:,.0f} abstracts a second, of {size:,.0f} characters.\n"
    )


def phrase_matcher_seconds(labels: dict[str, list[str]], lines: list[str]) -> float:
    import spacy
    from spacy.matcher import PhraseMatcher

    nlp = spacy.blank("en")
    matcher = PhraseMatcher(nlp.vocab, attr="LOWER")
    for uri, texts in labels.items():
        matcher.add(uri, list(nlp.tokenizer.pipe(texts)))
    output, started = io.StringIO(), time.process_time()
    for line in lines:
        spans = matcher(nlp.make_doc(json.loads(line)["text"]), as_spans=True)
        found = [{"start": s.start_char, "end": s.end_char, "text": s.text, "uri": s.label_} for s in spans]
        print(json.dumps({"mentions": found}), file=output)
    return time.process_time() - started


def json_lines(usefor: Product, abstracts: list[str]) -> None:
    """Processor time, start-up aside. The abstracts once show a cold start; several times over, a long run."""

    def ours(lines: list[str]) -> float:
        (usefor.folder / "input").write_text("".join(lines))
        return usefor.processor_seconds("normalize", "-t", "mesh", "--lang", "en", "--jsonl", usefor.folder / "input")

    lines = [json.dumps({"text": text}) + "\n" for text in abstracts]
    one_line = [json.dumps({"text": "heart attacks"}) + "\n"]
    concepts = read_thesaurus(data_file("thesauri/mesh.ttl.gz")).concepts
    labels = {uri: [label.text for label in concept.labels] for uri, concept in concepts.items()}
    print("| Abstracts as JSON Lines | usefor, a second | PhraseMatcher, a second | Ratio |\n|---|---|---|---|")
    for batch in (lines, lines * REPEATS):
        rounds = [(ours(one_line), ours(batch), phrase_matcher_seconds(labels, batch)) for _ in range(ROUNDS)]
        start_up, whole, peer = map(min, *rounds)
        own = whole - start_up
        print(f"| {len(batch):,} | {len(batch) / own:,.0f} | {len(batch) / peer:,.0f} | {peer / own:.2f} |", flush=True)


def main() -> None:
    usefor = Product()
    usefor.run("import", data_file("thesauri/mesh.ttl.gz"), "--name", "mesh")
    abstracts = corpus_texts("search-cf/documents.jsonl.gz") + corpus_texts("link-ncbi/train.jsonl.gz")
    unary(usefor, abstracts)
    json_lines(usefor, abstracts)


if __name__ == "__main__":
    main()
