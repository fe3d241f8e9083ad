from tests.harness import DEMO


def test_the_daily_work(usefor):
    usefor("propose", "-t", "demo", DEMO + "alumnos", "--lang", "es", "--descriptor", "estudiantes", "-m", "Usual")
    (proposal,) = usefor.json("proposals", "list")["proposals"]
    assert "+ descriptor: estudiantes (es)" in usefor("proposals", "show", proposal["id"])
    assert "version 2" in usefor("proposals", "accept", proposal["id"])
    assert "already accepted" in usefor.error("proposals", "reject", proposal["id"])
    assert "undone" in usefor("proposals", "undo", proposal["id"])


def test_a_new_concept_comes_with_its_note_and_relations(services, usefor):
    details = ("--note", "Agua helada.", "--related", DEMO + "agua")
    uri = usefor.json("propose", "-t", "demo", "-l", "es", "--new", "hielo", *details, "--accept")["proposal"]["uri"]
    services.app.shelf.refresh()
    added = services.thesaurus().concepts[uri]
    assert added.related == (DEMO + "agua",)
    assert "Agua helada." in [note.text for note in added.notes]


def test_a_setting_with_no_value_is_not_reset(usefor):
    assert "threshold" in usefor("settings", "-t", "demo", "policy=threshold", "approvals=2").split()
    assert "NAME=VALUE" in usefor.error("settings", "-t", "demo", "policy")


def test_no_user_is_added_if_the_password_does_not_come(services, usefor):
    assert "standard input" in usefor.error("users", "add", "editor", "--password")
    assert not services.ListUsers().users


def test_a_concept_is_named_by_a_label_that_it_alone_has(usefor):
    usefor("propose", "-t", "demo", "ESTUDIANTES", "-l", "es", "--related", "cancer", "--accept")
    concept = usefor.json("show", "-t", "demo", "alumnos")["concept"]
    assert DEMO + "neoplasmas-malignos" in [related["uri"] for related in concept["related"]]
    assert "accepted" in usefor("history", "-t", "demo", "alumnos")
    assert "usefor lookup" in usefor.error("show", "-t", "demo", "alumn")
    for homograph in ("mercurio (metal)", "Mercurio (planeta)"):
        usefor("propose", "-t", "demo", homograph, "-l", "es", "--entry-term", "mercurio", "--accept")
    assert "Several concepts" in usefor.error("show", "-t", "demo", "mercurio")
