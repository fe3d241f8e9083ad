import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.harness import DEMO, Services
from usefor import ConflictError, PermissionDeniedError
from usefor_proto.v1 import review_pb2 as pb
from usefor_proto.v1.changes_pb2 import Change
from usefor_server import demo
from usefor_server.review.suggestions import Suggestion, past_swaps, suggest
from usefor_server.services.call import Call

OPEN, ACCEPTED, REJECTED = pb.PROPOSAL_STATUS_OPEN, pb.PROPOSAL_STATUS_ACCEPTED, pb.PROPOSAL_STATUS_REJECTED


def entry_term(text, name="alumnos", language="es"):
    return {"add_label": {"uri": DEMO + name, "text": text, "language": language}}


SWAP = {"set_descriptor": {"uri": DEMO + "alumnos", "text": "estudiantes", "language": "es"}}


def found(services, text):
    return services.Normalize(thesaurus="demo", text=text, language="es").normalized_text


def status(services, proposal):
    return services.GetProposal(id=proposal.id).proposal.status


def configure(services, **settings):
    services.UpdateSettings(thesaurus="demo", settings=settings, fields=settings)


def notices(services):
    return [notice.kind for notice in services.ListNotices().notices][::-1]


def test_an_entry_term_matches_only_while_accepted_and_each_step_is_in_the_history(services):
    author, editor = services.user("author", "author"), services.user("editor", "editor")
    proposal = author.propose(entry_term("discentes"), reason="Seen in theses")
    assert found(services, "discentes") == "discentes"
    editor.review("accept", proposal, comment="Agreed")
    assert found(services, "discentes") == "alumnos"
    editor.review("undo", proposal)
    assert found(services, "discentes") == "discentes"
    events = services.ListHistory(thesaurus="demo").events
    assert [(e.actor, e.action, e.comment, e.version) for e in events][::-1] == [
        ("(command line)", "imported", "", 1),
        ("author", "proposed", "Seen in theses", 0),
        ("editor", "accepted", "Agreed", 2),
        ("editor", "undone", "", 3),
    ]
    assert len(services.ListHistory(thesaurus="demo", uri=DEMO + "alumnos").events) == 3
    assert notices(author) == ["accepted", "undone"]


def test_a_concept_that_changed_meanwhile_is_a_conflict_that_shows_both(services):
    proposal = services.propose(SWAP, entry_term("discentes"))
    rename = {"uri": DEMO + "alumnos", "text": "alumnos", "language": "es", "new_text": "alumnado"}
    services.edit({"rename_label": rename})
    with pytest.raises(ConflictError, match=r'then had descriptor "alumnos", and now has descriptor "alumnado"'):
        services.review("accept", proposal)
    assert found(services, "estudiantes, discentes") == "alumnado, discentes"
    assert services.GetProposal(id=proposal.id).conflicts[0].added[0].value == "alumnado"
    services.review("accept", proposal, despite_conflict=True)
    assert found(services, "alumnado, discentes") == "estudiantes, estudiantes"


def test_a_change_in_another_language_is_no_conflict(services):
    proposal = services.propose(SWAP)
    services.edit(entry_term("learners", language="en"))
    assert services.review("accept", proposal).status == ACCEPTED


def test_bulk_review_makes_one_version_and_reports_each_failure(services):
    ids = [services.propose(entry_term(t, n)).id for t, n in [("a1", "agua"), ("a1", "agua"), ("s1", "salud")]]
    results = services.Review(ids=[*ids, 999], action="REVIEW_ACTION_ACCEPT").results
    assert [result.error.status for result in results] == ["", "ABORTED", "", "NOT_FOUND"]
    assert [result.proposal.version for result in results] == [2, 0, 2, 0]
    services.review("undo", results[0].proposal)
    assert found(services, "a1 s1") == "a1 salud"


def test_a_new_concept_that_was_built_on_cannot_be_undone(services):
    parent = services.edit({"add_concept": {"labels": [{"text": "artes", "language": "es"}]}})
    services.edit({"add_concept": {"labels": [{"text": "danza", "language": "es"}], "broader": [parent.uri]}})
    with pytest.raises(ConflictError, match="built on"):
        services.review("undo", parent)


def test_local_changes_carry_over_and_those_that_no_longer_fit_are_listed(services):
    services.edit(SWAP)
    lapsing = services.edit(entry_term("nosocomios", "hospitales"))
    assert services.import_demo().unchanged
    edition = demo.THESAURUS.read_text().replace(":hospitales", ":clinicas")
    answer = services.ImportThesaurus(thesaurus="demo", content=edition.encode())
    assert (answer.carried_over, [change.proposal_id for change in answer.lapsed]) == (1, [lapsing.id])
    assert found(services, "alumnos, nosocomios") == "estudiantes, nosocomios"
    assert status(services, lapsing) == pb.PROPOSAL_STATUS_LAPSED
    services.import_demo(discard_local_changes=True)
    assert found(services, "estudiantes") == "alumnos"


def test_restoring_a_version_restores_which_proposals_are_in_effect(services):
    proposal = services.edit(SWAP)
    services.RestoreVersion(thesaurus="demo", version=1)
    assert status(services, proposal) == pb.PROPOSAL_STATUS_UNDONE
    assert services.import_demo().unchanged
    services.RestoreVersion(thesaurus="demo", version=2)
    assert (status(services, proposal), services.import_demo().carried_over) == (ACCEPTED, 1)


def test_a_restore_is_no_conflict_for_the_proposals_that_it_takes_back_or_brings_back(services):
    proposal = services.edit(SWAP)
    services.RestoreVersion(thesaurus="demo", version=1)
    services.review("undo", proposal)
    assert services.review("accept", proposal).status == ACCEPTED
    services.review("undo", proposal)
    services.RestoreVersion(thesaurus="demo", version=2)
    services.review("undo", proposal)
    assert found(services, "estudiantes") == "alumnos"


@pytest.mark.parametrize("query", ["álgebra", "ALGEBRA"])
def test_the_queue_is_searched_whatever_the_case_and_accents(services, query):
    wanted, _ = services.propose(entry_term("Álgebra")), services.propose(entry_term("discentes"))
    assert [proposal.id for proposal in services.ListProposals(query=query).proposals] == [wanted.id]


def test_a_threshold_counts_each_editor_once(services):
    one, two, three = (services.user(name, "editor") for name in ("one", "two", "three"))
    configure(services, policy="REVIEW_POLICY_THRESHOLD", approvals=2)
    proposal = one.edit(SWAP)
    assert one.review("accept", proposal).status == OPEN
    assert two.review("reject", proposal).status == OPEN
    assert three.review("accept", proposal).status == ACCEPTED
    doomed = one.propose(entry_term("x1"))
    assert [editor.review("reject", doomed).status for editor in (one, two)] == [OPEN, REJECTED]
    with pytest.raises(PermissionDeniedError, match="manager"):
        one.review("undo", proposal)
    with pytest.raises(PermissionDeniedError, match="--override"):
        services.review("accept", overridden := one.propose(entry_term("x2")))
    assert services.review("accept", overridden, override=True).status == ACCEPTED


@pytest.fixture
def members(services):
    members = [services.user(name, "author") for name in ("one", "two", "three")]
    services.SetUserGroup(user_group={"name": "committee", "members": ["one", "two", "three"]})
    configure(services, policy="REVIEW_POLICY_CONSENSUS", consensus_group="committee")
    return members


def test_consensus_needs_all_tells_all_and_does_not_wait_for_a_late_joiner(services, members):
    one, two, three = members
    proposal = one.propose(SWAP)
    late = services.user("late", "author")
    services.SetUserGroup(user_group={"name": "committee", "members": ["one", "two", "three", "late"]})
    with pytest.raises(PermissionDeniedError):
        late.review("reject", proposal)
    assert two.review("accept", proposal).status == OPEN
    assert three.review("accept", proposal).status == ACCEPTED
    assert [notices(member) for member in (one, two, late)] == [
        ["accepted"],
        ["call", "accepted"],
        ["joined", "accepted"],
    ]
    assert found(late, "alumnos") == "estudiantes"


def test_under_consensus_one_rejection_rejects_and_a_counter_proposal_takes_the_floor(services, members):
    one, two, three = members
    original = one.propose(SWAP)
    counter = two.review("counter", original, changes=[entry_term("estudiantado")])
    assert (counter.counters, status(services, original)) == (original.id, pb.PROPOSAL_STATUS_COUNTERED)
    assert three.review("reject", counter).status == REJECTED
    assert [vote.action for vote in services.GetProposal(id=original.id).proposal.votes].count(0) == 2
    assert status(services, original) == OPEN


def test_assignment_by_load_and_by_hand(services):
    one, _ = services.user("one", "editor"), services.user("two", "editor")
    configure(services, assignment="ASSIGNMENT_BY_LOAD")
    proposals = [services.propose(entry_term(f"t{n}")) for n in range(4)]
    assert [proposal.assignee for proposal in proposals] == ["one", "two", "one", "two"]
    services.review("assign", proposals[1], assignee="one")
    assert services.ListProposals(assignee="one").total == notices(one).count("assigned") == 3
    one.MarkNoticesRead()
    assert one.ListNotices().unread_count == 0


def test_reviewers_acting_at_once_lose_nothing(services):
    names = ["agua", "salud", "carbon", "radio", "metales", "planetas"]
    proposals = [services.propose(entry_term(f"otro{name}", name)) for name in names]

    def accept(proposal):
        try:
            # An application of its own, as another process would have.
            return Services(services.data_dir).review("accept", proposal).version
        except ConflictError:
            return None

    with ThreadPoolExecutor(6) as pool:
        versions = list(pool.map(accept, proposals * 2))
    assert sorted(filter(None, versions)) == [2, 3, 4, 5, 6, 7]
    services.app.shelf.refresh()
    assert len(services.Normalize(thesaurus="demo", text=" ".join(f"otro{n}" for n in names)).mentions) == 6


def learned(services, strength, confidence=0.95, replacing=()):
    evidence = pb.Evidence(strength=strength, confidence=confidence)
    suggestions = [Suggestion("swap a", pb.SUGGESTION_KIND_SWAP, [Change(**SWAP)], "Because.", evidence)]
    call = Call(services.app, services.caller)
    return suggest(call, call.edition("demo"), suggestions if strength else [], replacing).get("swap a")


def test_a_rejected_suggestion_returns_only_on_much_stronger_evidence(services):
    first = learned(services, 100)
    assert learned(services, 110).id == first.id
    services.review("reject", first, comment="House style")
    assert learned(services, 300) is None
    again = learned(services, 400)
    assert again.id != first.id
    learned(services, 0, replacing=["swap"])
    assert status(services, again) == pb.PROPOSAL_STATUS_LAPSED


def test_swaps_are_automatic_only_after_opting_in_and_above_the_confidence(services):
    assert learned(services, 100, confidence=1).status == OPEN
    configure(services, auto_swap_confidence=0.99)
    assert learned(services, 100, confidence=0.98).status == OPEN
    assert learned(services, 100, confidence=0.995).status == ACCEPTED
    call = Call(services.app, services.caller)
    assert [(s.old_label, s.new_label) for s in past_swaps(call, call.edition("demo"))] == [("alumnos", "estudiantes")]


def test_a_comment_does_not_move_the_time_of_a_swap(services, monkeypatch):
    proposal, call = services.edit(SWAP), Call(services.app, services.caller)
    before, tomorrow = past_swaps(call, call.edition("demo")), time.time() + 24 * 3600
    monkeypatch.setattr(time, "time", lambda: tomorrow)
    services.review("comment", proposal, comment="It has worked well.")
    assert past_swaps(call, call.edition("demo")) == before
