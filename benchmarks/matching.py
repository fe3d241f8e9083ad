"""Finding mentions in long documents, in-process on one core, beside spaCy's PhraseMatcher in the same run."""

import time
from collections.abc import Callable

import ahocorasick
import spacy
from corpora import corpus_texts, data_file
from flashtext import KeywordProcessor
from spacy.matcher import PhraseMatcher

from usefor import Normalizer, read_thesaurus

ROUNDS = 5
CHARACTERS = 3_000_000
WORK = [
    ("stw.ttl.gz", "en", "subjects-fao-en/train.jsonl.gz"),
    ("mesh.ttl.gz", "en", "subjects-fao-en/train.jsonl.gz"),
    ("unesco.ttl", "es", "subjects-fao-es/train.jsonl.gz"),
]


def phrase_matcher(labels: list[str], language: str) -> Callable[[str], int]:
    nlp = spacy.blank(language)
    nlp.max_length = CHARACTERS
    matcher = PhraseMatcher(nlp.vocab, attr="LOWER")
    matcher.add("label", list(nlp.tokenizer.pipe(labels)))
    return lambda text: len(matcher(nlp.make_doc(text)))


def flashtext(labels: list[str]) -> Callable[[str], int]:
    keywords = KeywordProcessor()
    keywords.add_keywords_from_list(labels)
    return lambda text: len(keywords.extract_keywords(text, span_info=True))


def aho_corasick(labels: list[str]) -> Callable[[str], int]:
    """The limit: substrings, with no notion of words and no objects built."""
    automaton = ahocorasick.Automaton()
    for label in labels:
        automaton.add_word(label.lower(), None)
    automaton.make_automaton()
    return lambda text: sum(1 for _ in automaton.iter_long(text.lower()))


def leading(texts: list[str]) -> list[str]:
    taken: list[str] = []
    for text in texts:
        if sum(map(len, taken)) < CHARACTERS:
            taken.append(text)
    return taken


def seconds(find: Callable[[str], int], text: str) -> float:
    started = time.process_time()
    find(text)
    return time.process_time() - started


def main() -> None:
    print("| Thesaurus | Matcher | First pass, M chars/s | Warm, M chars/s | Warm, times PhraseMatcher |")
    print("|---|---|---|---|---|")
    for file, language, corpus in WORK:
        thesaurus, texts = read_thesaurus(data_file(f"thesauri/{file}")), leading(corpus_texts(corpus))
        labels = [x.text for concept in thesaurus.concepts.values() for x in concept.labels if x.language == language]
        normalizer = Normalizer(thesaurus, language)
        normalizer.normalize("")
        matchers = {
            "PhraseMatcher": phrase_matcher(labels, language),
            "usefor": lambda text, normalizer=normalizer: len(normalizer.normalize(text).mentions),
            "flashtext": flashtext(labels),
            "Aho-Corasick": aho_corasick(labels),
        }
        rounds = [
            {name: [seconds(find, text) for text in texts] for name, find in matchers.items()}
            for _ in range(ROUNDS + 1)
        ]
        # A disturbance of the machine only adds time, so each matcher gets its best for each document.
        warm = {name: sum(map(min, *(times[name] for times in rounds[1:]))) for name in matchers}
        millions = sum(map(len, texts)) / 1e6
        for name in matchers:
            first_rate, rate, ratio = (
                millions / sum(rounds[0][name]),
                millions / warm[name],
                warm["PhraseMatcher"] / warm[name],
            )
            print(f"| {file} | {name} | {first_rate:.1f} | {rate:.1f} | {ratio:.1f} |", flush=True)


if __name__ == "__main__":
    main()
