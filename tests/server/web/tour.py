"""A server with something on every page, and the addresses of those pages."""

from urllib.parse import quote

from tests.harness import DEMO
from usefor_server.demo.searches import searches

_PLAIN_PAGES = (
    "index groups review history basket searches quality versions differences export import settings team add relations"
).split()


def at(path, name):
    return f"/t/demo/{path}?uri={quote(DEMO + name, safe='')}"


def learn_from_the_demo_log(services):
    """Gives the swap of "neoplasmas malignos" for "cáncer"."""
    services.RecordSearches(thesaurus="demo", events=searches())
    return next(s for s in services.Learn(thesaurus="demo").suggestions if s.proposed_label == "cáncer")


def furnish(services, user):
    """Gives the pages by name. `user` is an administrator."""
    swap = learn_from_the_demo_log(services)
    administrator = services.acting_as(
        services.app.tokens.caller(services.CreateToken(user=user, name="catalogue").secret)
    )
    reviewer = services.user("reviewer", "editor", email="reviewer@example.org")
    services.SetUserGroup(user_group={"name": "committee", "members": ["reviewer", user]})
    services.SetRole(thesaurus="demo", grant={"user_group": "committee", "role": "ROLE_EDITOR"})
    cancer, headache = DEMO + "neoplasmas-malignos", DEMO + "cefaleas"
    overtaken = administrator.propose(
        {"add_label": {"uri": headache, "text": "jaqueca", "language": "es"}}, reason="Es común."
    )
    reviewer.review("comment", overtaken, comment="¿No es más bien la migraña?")
    reviewer.edit({"add_label": {"uri": headache, "text": "cefalalgia", "language": "es"}})
    reviewer.edit(
        {"add_concept": {"labels": [{"text": "linfomas", "language": "es"}], "broader": [cancer]}}, reason="Faltaba."
    )
    administrator.UpdateBasket(thesaurus="demo", add=[cancer, headache])
    services.import_turtle(
        "other", ':a a skos:Concept ; skos:prefLabel "salud"@es . :b a skos:Concept ; skos:prefLabel "tumores"@es .'
    )
    group = quote(services.ListGroups(thesaurus="demo").groups[0].uri, safe="")
    text = quote("El cáncer y el dolor de cabeza en estudiantes expuestos al mercurio tras un ataque cardíaco")
    return {
        **{name: f"/{name}" for name in ("new", "users", "account", "notices")},
        **{name: f"/t/demo/{name}" for name in _PLAIN_PAGES},
        **{name: at(name, "neoplasmas-malignos") for name in ("concept", "hierarchy", "edit", "retire")},
        "home": "/",
        "overview": "/t/demo",
        "search": "/t/demo/search?q=cance",
        "group": f"/t/demo/group?uri={group}",
        "edit-group": f"/t/demo/edit?uri={group}",
        "edit-scheme": at("edit", "scheme"),
        "swap": f"/t/demo/review/{swap.proposal_id}",
        "conflict": f"/t/demo/review/{overtaken.id}",
        "try": f"/t/demo/try?text={text}&missing=ataque+card%C3%ADaco",
        "alignment": "/t/demo/alignment?target=other",
        "empty-queue": "/t/other/review",
        "empty-log": "/t/other/searches",
    }
