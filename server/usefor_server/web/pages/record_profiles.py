"""A repository checked against a metadata profile, and as an ontology of records."""

from starlette.responses import Response

from usefor_server.web.picking import picked
from usefor_server.web.repository import RepositoryVisit
from usefor_server.web.routing import MAX_FORM_BYTES, action, page
from usefor_server.web.visit import Visit

_PAGE_SIZE = 20


@page("/r/{name}/profile")
def profile(visit: Visit, name: str) -> Response:
    here, asked = RepositoryVisit.enter(visit, name), {"profile": visit.value("profile"), "language": visit.language}
    if format_ := visit.value("format"):
        return visit.download_pieces(here.call("ExportNormalizedRecords", format=format_, **asked))
    report = here.call("CheckRecords", page_size=1, **asked)
    broken = sorted((rule for rule in report.rules if rule.record_count), key=lambda rule: -rule.severity)
    chosen = next((rule for rule in broken if rule.rule == visit.value("rule")), broken[0] if broken else None)
    paging = {"page_size": _PAGE_SIZE, "page_token": visit.value("page")}
    found = chosen and here.call("CheckRecords", rules=[chosen.rule], **paging, **asked)
    return here.render("profile", report=report, broken=broken, chosen=chosen, found=found)


@action("/r/{name}/profile", "map", takes_files=True)
def set_mappings(visit: Visit, name: str) -> Response:
    here, file = RepositoryVisit.enter(visit, name), visit.file()
    table = {"content": file.file.read(MAX_FORM_BYTES), "file_name": file.filename}
    here.call("SetValueMappings", profile=visit.value("profile"), mapping_table=table)
    return visit.redirect(here.url("/profile", profile=visit.value("profile")), visit.say("Saved."))


@page("/r/{name}/ontology")
def ontology(visit: Visit, name: str) -> Response:
    here = RepositoryVisit.enter(visit, name)
    if not (format_ := visit.value("format")):
        return here.render("ontology")
    confirmed_only = bool(visit.value("confirmed"))
    return visit.download_pieces(
        here.call("ExportOntology", format=format_, language=here.terms, confirmed_only=confirmed_only)
    )


@action("/r/{name}/ontology", "merge")
def merge(visit: Visit, name: str) -> Response:
    here = RepositoryVisit.enter(visit, name)
    cluster = picked(visit, "cluster") if visit.thesaurus else ""
    proposal = here.call("MergeCluster", cluster=cluster, reason=visit.value("reason")).proposal
    return visit.redirect(visit.url(f"/review/{proposal.id}"), visit.say("Your proposal is waiting for review."))
