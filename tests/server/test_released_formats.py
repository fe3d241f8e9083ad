"""A data folder of every released format opens whole, and so does its backup."""

import tarfile
from pathlib import Path

import pytest

from tests.fixtures.make_data_folder import PASSWORD
from tests.harness import DEMO, Services
from usefor_server.store.backup import restore

FIXTURES = Path(__file__).parents[1] / "fixtures"


def test_todays_format_has_its_folder(services):
    number = services.app.database.value("SELECT max(number) FROM migrations")
    assert (FIXTURES / f"data-format-{number}.tar.gz").exists()


@pytest.mark.parametrize("archive", sorted(FIXTURES.glob("data-format-*.tar.gz")), ids=lambda path: path.name)
@pytest.mark.parametrize("is_restored", [False, True], ids=["as it lay", "restored"])
def test_a_released_folder_opens_whole(archive, is_restored, tmp_path):
    if is_restored:
        restore(tmp_path, archive, replace=False)
    else:
        with tarfile.open(archive) as members:
            members.extractall(tmp_path, filter="data")
    services = Services(tmp_path)
    editor = services.acting_as(services.app.tokens.caller(services.SignIn(name="editor", password=PASSWORD).token))

    assert [(t.name, t.version, t.private) for t in editor.ListThesauri().thesauri] == [
        ("demo", 2, False),
        ("secret", 1, True),
    ]
    assert b"kept" in editor.ExportThesaurus(thesaurus="secret")[0].content
    assert b"changeNote" not in editor.ExportThesaurus(thesaurus="demo", version=1)[0].content
    assert [concept.uri for concept in editor.GetBasket(thesaurus="demo").concepts] == [DEMO + "agua"]
    assert editor.GetCapacity(thesaurus="demo").log.search_count > 900
    assert editor.ListProposals(statuses=["PROPOSAL_STATUS_OPEN"]).total == 5
    assert editor.Lookup(thesaurus="demo", text="migraña", language="es").candidates[0].uri == DEMO + "cefaleas"
    subjects = editor.SuggestSubjects(thesaurus="demo", text="molinos", language="es").subjects
    assert subjects[0].uri == DEMO + "energia-eolica"
    assert editor.SearchRecords(repository="papers", text="pozos").records[0].identifier.startswith("pozos")

    editor.Review(ids=[1], action="REVIEW_ACTION_UNDO")
    assert editor.GetConcept(thesaurus="demo", uri=DEMO + "alumnos", language="es").concept.pref_label == "alumnos"
