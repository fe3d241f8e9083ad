"""usefor learn"""

from itertools import groupby

from usefor_proto.v1 import learning_pb2 as pb
from usefor_proto.v1 import review_pb2
from usefor_server.cli import options
from usefor_server.cli.backend import Backend
from usefor_server.cli.capacity import report_log
from usefor_server.cli.commands import command
from usefor_server.cli.output import progress, say, show

_HEADINGS = {
    review_pb2.SUGGESTION_KIND_SWAP: "Descriptors to swap",
    review_pb2.SUGGESTION_KIND_ENTRY_TERM: "Terms to add",
    review_pb2.SUGGESTION_KIND_MISSPELLING: "Terms to add",
    review_pb2.SUGGESTION_KIND_GAP: "Gaps",
}


@command("learn", options.IMPROVE)
def learn(
    backend: Backend, thesaurus: options.Thesaurus, output_format: options.OutputFormat = options.Format.TEXT
) -> None:
    """Turn the search log into proposals."""
    with progress("Reading the log"):
        answer = backend.call("Learn", pb.LearnRequest(thesaurus=thesaurus))
    show(answer, output_format, _report)


def _report(answer: pb.LearnResponse) -> None:
    for number, (heading, suggestions) in enumerate(groupby(answer.suggestions, lambda s: _HEADINGS[s.kind])):
        say("\n" * bool(number) + heading, "bold")
        for suggestion in suggestions:
            applied = " Applied automatically." * (suggestion.status == review_pb2.PROPOSAL_STATUS_ACCEPTED)
            say(f"{suggestion.proposal_id:>4}  {suggestion.sentence}{applied}")
    if not answer.suggestions:
        say("There is nothing to suggest.")
    if answer.tuned_terms:
        terms = ", ".join(term.text for term in answer.tuned_terms[:10]) + " and more" * (len(answer.tuned_terms) > 10)
        say(f"\nAmbiguous terms whose senses now come in the order that clicks show: {terms}.")
    report_log(answer.log)
    if answer.suggestions:
        say("Decide with `usefor proposals show ID`, then `accept ID` or `reject ID`.", "dim")
