"""Whether an installation can be reached from other machines, and is fit to be."""

from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

_LOOPBACK = ("localhost", "127.0.0.1", "[::1]")
# The least that `check --deploy` accepts.
_KEY_LENGTH, _KEY_VARIETY = 50, 5


def hosts_of(site_url: str) -> list[str]:
    """As a browser writes them in the `Host` header."""
    name = urlsplit(site_url).hostname or ""
    try:
        host = f"[{name}]" if ":" in name else name.encode("idna").decode()
    except UnicodeError:
        raise ImproperlyConfigured(f"SITE_URL: “{name}” is not a host name.") from None
    return list(_LOOPBACK) if host in _LOOPBACK else [host]


def refuse_if_unsafe(hosts: list[str], secret_key: str, *, plain_http: bool) -> None:
    """Not a system check, since a WSGI server runs none."""
    public = [host for host in hosts if host not in _LOOPBACK and not host.endswith(".localhost")]
    if not public:
        return
    if plain_http:
        raise ImproperlyConfigured(
            f"“{public[0]}” would be served over plain HTTP. Set SITE_URL to an https:// address, "
            "or on a private network set ALLOW_PLAIN_HTTP=true."
        )
    if (
        len(secret_key) < _KEY_LENGTH
        or len(set(secret_key)) < _KEY_VARIETY
        or secret_key.startswith("django-insecure-")
    ):
        raise ImproperlyConfigured(
            f"SECRET_KEY is too weak. Give {_KEY_LENGTH} random characters or more, "
            "or leave it unset to have one generated."
        )
