"""From documents with marked mentions to a linking model."""

from collections.abc import Iterable
from dataclasses import replace

from usefor import InvalidInputError, Normalizer, Thesaurus
from usefor._linking.model import MODEL_FORMAT, Lessons, LinkingModel, SparseWeights
from usefor._linking.phrases import PhraseFinder
from usefor._linking.tagger import misleads
from usefor._matching.text_languages import supported
from usefor_learning.corpus import Document
from usefor_learning.linking.annotations import annotated
from usefor_learning.linking.counting import count_marked, survey
from usefor_learning.linking.ranking import Example, by_wording, fit_ranker, held_out_examples
from usefor_learning.linking.tagging import fit_tagger


def train_linker(thesaurus: Thesaurus, language: str, documents: Iterable[Document]) -> tuple[bytes, dict[str, int]]:
    """The model, and a summary of it. `documents` are read twice."""
    pipeline = Normalizer(thesaurus, language)._pipelines[supported(language, [thesaurus])]
    found = survey(annotated(documents, thesaurus))
    if not found.senses:
        raise InvalidInputError(
            "No mention of the corpus names a concept of this thesaurus. Check that its URIs are the thesaurus's own."
        )
    finder = PhraseFinder(found.phrases)
    marked = count_marked(annotated(documents, thesaurus), found.documents, pipeline, finder)
    weights, cue_weights = _ranker(held_out_examples(found.sample, found.senses, pipeline))
    tagger = fit_tagger(found.sample, marked, pipeline, finder)
    senses = by_wording(found.senses)
    lessons = Lessons(MODEL_FORMAT, pipeline.analyzer.language, senses, marked, weights, cue_weights, tagger)
    summary = {
        "documents": found.documents,
        "mentions": found.mentions,
        "concepts": len({uri for _, uri in found.senses}),
        "wordings": len(senses),
        "misleading_labels": sum(not counts[0] and misleads(*counts) for counts in marked.values()),
    }
    return LinkingModel(lessons).to_bytes(), summary


def _ranker(examples: list[Example]) -> tuple[dict[str, float], SparseWeights]:
    """The features come first. Cues can learn an example by heart, and would leave them nothing to explain."""
    weights, _ = fit_ranker([replace(example, cues=None) for example in examples])
    return fit_ranker(examples, weights, fixed=weights)
