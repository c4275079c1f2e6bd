"""Talking to Stripe within a time limit, and knowing whether a request can have arrived."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

import stripe
from django.conf import settings
from urllib3.exceptions import ConnectTimeoutError

_Object = TypeVar("_Object")

#: Seconds to connect, and to wait for an answer.
TIMEOUT = (5, 35)
#: No request starts later than this, so the last one ends within two minutes.
SECONDS_TO_START = 75
_KEYS_TO_TRY = 5
_SET_UP_CODES = (
    "account_invalid",
    "api_key_expired",
    "parameter_unknown",
    "secret_key_required",
    "testmode_charges_only",
)

_deadline: ContextVar[float] = ContextVar("deadline", default=float("inf"))


class _OutOfTimeError(stripe.StripeError):
    pass


class _PunctualClient(stripe.RequestsClient):
    def request(self, *args: Any, **kwargs: Any) -> Any:  # The SDK's own signatures disagree.
        if time.monotonic() > _deadline.get():
            raise _OutOfTimeError(code="out_of_time")
        return super().request(*args, **kwargs)


def connect(key: str) -> stripe.StripeClient:
    """The SDK never retries: a 429 on its second try would hide that the first took the money."""
    return stripe.StripeClient(
        key,
        base_addresses={"api": settings.STRIPE_API_BASE},
        max_network_retries=0,
        http_client=_PunctualClient(timeout=TIMEOUT),
    )


@contextmanager
def time_limit() -> Iterator[None]:
    previous = _deadline.set(min(_deadline.get(), time.monotonic() + SECONDS_TO_START))
    try:
        yield
    finally:
        _deadline.reset(previous)


def post(key: str, send: Callable[[stripe.RequestOptions], _Object]) -> _Object:
    """Send under `key`, or under its successor where Stripe only replays an old server error.

    Only for requests that cannot move money twice, whatever their key.
    """
    for number in range(1, _KEYS_TO_TRY):
        try:
            return send({"idempotency_key": f"{key}-{number}"})
        except stripe.APIError as error:
            if (error.headers or {}).get("Idempotent-Replayed") != "true":
                raise
    return send({"idempotency_key": f"{key}-{_KEYS_TO_TRY}"})


def was_not_acted_on(error: stripe.StripeError) -> bool:
    """Certainly, and through no fault of the shopper's."""
    if isinstance(error, stripe.APIConnectionError):
        cause = error.__cause__ or error.__context__
        reason = getattr(cause.args[0], "reason", None) if cause and cause.args else None
        return isinstance(reason, ConnectTimeoutError)  # Also a refusal, or an unknown host.
    turned_away = (stripe.AuthenticationError, stripe.PermissionError, stripe.RateLimitError)
    return isinstance(error, (*turned_away, _OutOfTimeError)) or error.code in _SET_UP_CODES


def was_refused(error: stripe.StripeError) -> bool:
    """Stripe understood the request, and will not do it."""
    refusal = isinstance(error, stripe.CardError | stripe.InvalidRequestError)
    return refusal and not was_not_acted_on(error)


def is_missing(error: stripe.StripeError) -> bool:
    return error.code == "resource_missing"


def code_of(error: stripe.StripeError) -> str:
    """All that is kept of an error: Stripe's own text quotes tokens and parts of keys."""
    return error.code or (f"http_{error.http_status}" if error.http_status else "no_answer")
