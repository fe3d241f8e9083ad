import pytest

from tests.samples import EX
from tests.server.repositories.library import RECORDS, change, fill, found, record, subjects
from usefor import AuthenticationError, ConflictError, InvalidInputError, NotFoundError, PermissionDeniedError
from usefor_server.access import ANONYMOUS


def title(text):
    return [{"element": "title", "text": text}]


def test_an_authors_change_waits_for_an_editor(library):
    author, editor = library.user("author", "author", "energy"), library.user("editor", "editor", "energy")
    answer = change(author, "rivers", accept=False, values=title("Water of the south"))
    assert (answer.applied, found(library, "south")) == (False, [])
    editor.review("accept", answer.proposal)
    assert (found(library, "south"), subjects(library, "rivers")) == (["rivers"], {"water": "suggested"})
    assert library.app.shelf.editions["energy"].version == 1


@pytest.mark.parametrize(
    ("identifier", "fields"),
    [
        ("wind", {"values": title("Other"), "elements": ["date"]}),
        ("wind", {"confirm": [EX + "rivers"], "reject": [EX + "water", EX + "climate"]}),
        ("wind", {"link": [{"relation": "replaces", "identifier": "solar"}]}),
        ("wind", {"unlink": [{"identifier": "rivers"}]}),
        ("wind", {"action": "RECORD_ACTION_REMOVE"}),
        ("", {"action": "RECORD_ACTION_ADD", "values": title("New"), "link": [{"identifier": "wind"}]}),
    ],
)
def test_every_change_can_be_undone(library, identifier, fields):
    def state():
        records = [record(library, name) for name in found(library)]
        return [(sorted(map(str, r.values)), r.subjects, r.rejected, r.links) for r in records]

    change(library, "wind", confirm=[EX + "climate"], link=[{"identifier": "rivers"}])
    before = state()
    proposal = change(library, identifier, **fields).proposal
    assert state() != before
    library.review("undo", proposal)
    assert state() == before


def test_a_proposal_notices_that_its_field_changed_meanwhile(library):
    waiting = change(library, "wind", accept=False, values=title("Mine")).proposal
    change(library, "wind", values=title("Theirs"))
    with pytest.raises(ConflictError):
        library.review("accept", waiting)


def test_local_work_outlasts_the_source(library):
    change(library, "wind", values=title("Corrected"))
    change(library, "rivers", action="RECORD_ACTION_REMOVE")
    assert fill(library).unchanged_count == len(RECORDS)
    fill(library, {"wind": {"title": "Changed there", "date": "1999"}, "rivers": {"title": "Changed too"}})
    assert {value.text for value in record(library, "wind").values} == {"Corrected", "1999"}
    assert "rivers" not in found(library)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"action": "RECORD_ACTION_ADD", "values": title("Again")}, "already has"),
        ({"values": [{"element": "colour", "text": "red"}]}, "not a Dublin Core element"),
        ({"elements": ["title", "type"]}, "no Dublin Core metadata"),
        ({"confirm": [EX + "none"]}, "no concept"),
        ({"link": [{"identifier": "none"}]}, "no record"),
        ({"link": [{"identifier": "rivers"}]}, "itself"),
    ],
)
def test_a_change_that_does_not_fit_is_refused(library, fields, message):
    with pytest.raises((InvalidInputError, NotFoundError), match=message):
        change(library, "rivers", **fields)


def test_roles_are_those_in_the_thesaurus(library):
    library.import_demo()
    author, editor = library.user("author", "author", "energy"), library.user("editor", "editor", "energy")
    stranger, removal = library.user("stranger", "manager", "demo"), {"action": "RECORD_ACTION_REMOVE"}
    for refused in (
        lambda: change(author, "wind", **removal),
        lambda: change(stranger, "wind", accept=False, **removal),
        lambda: fill(editor),
        lambda: fill(stranger, thesaurus="demo"),
        lambda: stranger.SetRepository(repository="r", thesaurus="demo"),
        lambda: editor.RemoveRepository(repository="r"),
    ):
        with pytest.raises(PermissionDeniedError):
            refused()
    with pytest.raises(InvalidInputError, match="not indexed with demo"):
        stranger.edit({"record": {"repository": "r", "identifier": "wind", **removal}})
    with pytest.raises(AuthenticationError):
        fill(library.acting_as(ANONYMOUS))
    assert fill(library.user("manager", "manager", "energy"), repository="hers").added_count == len(RECORDS)


def test_with_no_thesaurus_only_administrators_change_it(services):
    fill(services, thesaurus="")
    with pytest.raises(PermissionDeniedError):
        change(services.user("manager", "manager", "energy"), "wind", values=title("Hers"))
    assert change(services, "wind", accept=False, values=title("Direct")).applied
    assert found(services.acting_as(ANONYMOUS), "direct") == ["wind"]


def test_private_records_stay_private_and_whole_when_their_thesaurus_goes(library):
    def assert_hidden():
        visitor = library.acting_as(ANONYMOUS)
        assert not visitor.ListRepositories().repositories
        for method in ("SearchRecords", "GetRecord", "BrowseRecords", "FindSimilarRecords", "ExportRecords"):
            with pytest.raises(NotFoundError, match=r"no repository named 'r'\. There are none"):
                getattr(visitor, method)(repository="r")

    change(library, "wind", confirm=[EX + "rivers"])
    library.app.catalog.set_private("energy", True)
    library.app.shelf.refresh()
    assert_hidden()
    assert found(library.user("reader", "reader", "energy"), "turbines") == ["wind"]
    library.RemoveThesaurus(thesaurus="energy")
    assert_hidden()
    assert (found(library, "turbines"), subjects(library, "wind")) == (["wind"], {})
    library.import_turtle("open", ':rivers a skos:Concept; skos:prefLabel "Rivers"@en .')
    library.SetRepository(repository="r", thesaurus="open")
    assert_hidden()
    library.SetRepository(repository="r", private=False)
    assert subjects(library.acting_as(ANONYMOUS), "wind") == {"rivers": "confirmed"}


def test_removing_a_repository_leaves_nothing(library):
    change(library, "wind", link=[{"identifier": "rivers"}])
    library.RemoveRepository(repository="r")
    tables = library.app.database.rows("SELECT name FROM sqlite_schema WHERE type = 'table' AND name LIKE '%record%'")
    assert tables
    assert not any(library.app.database.row(f"SELECT 1 FROM {name}") for (name,) in tables)
