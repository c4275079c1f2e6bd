"""`Idempotency-Key`. Each step commits by itself, since services commit before they charge."""

import json
import re
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from subscriptions.api.errors import ConflictError, invalid
from subscriptions.models import IdempotentRequest

HEADER = "Idempotency-Key"
KEY_PATTERN = r"^[!-~]([ -~]{0,253}[!-~])?$"
#: Far longer than a request may take, the processor's timeouts included.
LEASE = timedelta(minutes=10)


class AlreadyAnswered(Exception):  # noqa: N818 (it is no error)
    def __init__(self, first: IdempotentRequest) -> None:
        data = json.loads(first.answer) if first.answer else None
        self.response = Response(data, first.status, headers={"Idempotent-Replayed": "true"})


class InProgressError(ConflictError):
    default_code = "request_in_progress"
    default_detail = "The first request with this key is still at work. Repeat it in a moment."
    wait = 1  # Sent as Retry-After.


def claim(request: Request, user: User) -> IdempotentRequest | None:
    """The right to act on a request that has a key. A repeat raises instead."""
    key = request.headers.get(HEADER)
    if request.method != "POST" or key is None:
        return None
    if not re.fullmatch(KEY_PATTERN, key):
        raise invalid(HEADER, "Give 1 to 255 printable ASCII characters.")
    asked = json.dumps([request.get_full_path(), request.data], sort_keys=True)
    # Keyed, since a refused body may hold a card number, which a plain hash would give away.
    fingerprint = salted_hmac(HEADER, asked, algorithm="sha256").hexdigest()
    now = timezone.now()
    kept_since = now - timedelta(days=settings.PERENNIAL_KEEP_DAYS["idempotency_keys"])
    IdempotentRequest.objects.filter(user=user, key=key, created_at__lt=kept_since).delete()
    first, is_new = IdempotentRequest.objects.get_or_create(
        user=user, key=key, defaults={"fingerprint": fingerprint, "leased_until": now + LEASE}
    )
    if is_new:
        return first
    if first.fingerprint != fingerprint:
        message = "This key was used for another route or body. Use a new key."
        raise ConflictError(message, "idempotency_key_reused")
    if first.status is not None:
        raise AlreadyAnswered(first)
    if first.leased_until > now or not _held(first).update(leased_until=now + LEASE):
        raise InProgressError
    first.leased_until = now + LEASE
    return first


def finish(claimed: IdempotentRequest, response: Response) -> None:
    """Keep the answer. A failure of the server's is none, and lets a repeat take over at once."""
    if response.status_code >= 500:
        _held(claimed).update(leased_until=timezone.now())
    else:
        answer = JSONRenderer().render(response.data).decode()
        _held(claimed).update(status=response.status_code, answer=answer)


def _held(claimed: IdempotentRequest) -> QuerySet[IdempotentRequest]:
    """Empty once another request has answered it, or taken it over."""
    unanswered = IdempotentRequest.objects.filter(pk=claimed.pk, status=None)
    return unanswered.filter(leased_until=claimed.leased_until)
