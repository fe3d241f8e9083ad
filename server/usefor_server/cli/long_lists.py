"""Fetching all the pages of a list, and showing a part of it."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, TypeVar

import typer

from usefor_server.cli.output import harmless, warn
from usefor_server.services.paging import MAX_PAGE_SIZE

T = TypeVar("T")

Examples = Annotated[int, typer.Option(min=0, metavar="N", help="Lines of text for each heading; 0 for all.")]


def all_pages(ask: Callable[[Any], T], request: Any, field: str, only_once: str = "") -> T:
    """One answer with the whole of the list `field`. The request's field `only_once` goes with the first page alone."""
    request.page_size = MAX_PAGE_SIZE
    whole = ask(request)
    answer: Any = whole
    if only_once:
        request.ClearField(only_once)
    while answer.next_page_token:
        request.page_token = answer.next_page_token
        page: Any = ask(request)
        getattr(answer, field).extend(getattr(page, field))
        answer.next_page_token = page.next_page_token
    return whole


def say_examples(items: Sequence[T], line: Callable[[T], str], limit: int) -> None:
    for item in items[: limit or None]:
        print(" ", harmless(line(item)))
    if 0 < limit < len(items):
        print(f"  and {len(items) - limit:,} more; --limit 0 lists them")


def mention_next_page(token: str) -> None:
    if token:
        warn(f"There are more: add --page-token {token}")
