"""The address to which a gateway's page sends a shopper back."""

from urllib.parse import urlsplit

from payments.processors.base import CARD_SESSION


def with_card_session(return_url: str, session: str) -> str:
    """`session` goes in as it is, since it may be a placeholder that the gateway fills in."""
    parts = urlsplit(return_url)
    query = "&".join(filter(None, (parts.query, f"{CARD_SESSION}={session}")))
    return parts._replace(query=query).geturl()
