"""Pages that stand by themselves, outside the workbench: the API's, SPARQL's form and OpenRefine's preview."""

from functools import cache
from importlib import resources
from typing import TYPE_CHECKING

from starlette.responses import HTMLResponse, Response

if TYPE_CHECKING:
    from jinja2 import Template

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'self'; connect-src 'self'; base-uri 'none'"


def page(template: str, **values: object) -> Response:
    """It can load nothing, and run no script but this server's files."""
    return HTMLResponse(_template(template).render(values), headers={"Content-Security-Policy": _POLICY})


@cache
def page_file(name: str) -> str:
    return (resources.files(__name__) / name).read_text("utf-8")


@cache
def _template(name: str) -> "Template":
    from jinja2 import Environment

    return Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True).from_string(page_file(name))
