"""Addresses that users give, as they may be kept and shown."""

from urllib.parse import urlsplit


def shown_url(url: str) -> str:
    """A URL may hold a password or a key, which must reach no history, record or message."""
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"
