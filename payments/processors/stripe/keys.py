"""A storefront's Stripe secrets. Each has a variable of its own, and there is no shared one."""

import os
import re

from django.core.exceptions import ImproperlyConfigured

from orders.models import Storefront

_SECRET_KEY = "STRIPE_SECRET_KEY"  # noqa: S105 - The name of a variable.
_WEBHOOK_SECRET = "STRIPE_WEBHOOK_SECRET"  # noqa: S105


def has_secret_key(storefront: Storefront) -> bool:
    return bool(_read(_SECRET_KEY, storefront))


def secret_key(storefront: Storefront) -> str:
    """A sandbox must not take real money, nor a live storefront ship against test money."""
    key = _read(_SECRET_KEY, storefront)
    mode, kind = ("test", "a sandbox") if storefront.sandbox else ("live", "live")
    if not re.fullmatch(rf"[sr]k_{mode}_\w+", key, re.ASCII):
        raise ImproperlyConfigured(
            f"{_variable(_SECRET_KEY, storefront)} must be a key that starts with sk_{mode}_ or "
            f"rk_{mode}_, because the storefront “{storefront.slug}” is {kind}."
        )
    return key


def webhook_secret(storefront: Storefront) -> str:
    return _read(_WEBHOOK_SECRET, storefront)


def _read(prefix: str, storefront: Storefront) -> str:
    return os.environ.get(_variable(prefix, storefront), "").strip()


def _variable(prefix: str, storefront: Storefront) -> str:
    return f"{prefix}_{storefront.slug.upper().replace('-', '_')}"
