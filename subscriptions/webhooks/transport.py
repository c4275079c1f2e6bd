"""One signed POST, bounded in time and in what it reads. Nothing here touches the database.

It uses `http.client`, which follows no redirect, knows no proxy, and takes a socket of ours.
"""

import socket
import ssl
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlsplit

from django.conf import settings
from django.utils import timezone
from standardwebhooks import Webhook

from subscriptions.errors import describe, storable
from subscriptions.webhooks.addresses import PrivateAddressError, connect

_MOST_ANSWER_BYTES = 1024


@dataclass(frozen=True, slots=True)
class Answer:
    #: None if there was no answer.
    status: int | None = None
    text: str = ""
    retry_after: str = ""
    #: Blank for a success.
    problem: str = ""


@dataclass(frozen=True, slots=True)
class Exchange:
    sent_at: datetime
    duration_ms: int
    answer: Answer


def post(url: str, secret: str, webhook_id: str, body: str) -> Exchange:
    sent_at, started = timezone.now(), time.monotonic()
    seconds = settings.WEBHOOKS_TIMEOUT_SECONDS
    try:
        headers = {
            "content-type": "application/json",
            "user-agent": "Perennial",
            "connection": "close",
            "webhook-id": webhook_id,
            "webhook-timestamp": str(int(sent_at.timestamp())),
            "webhook-signature": Webhook(secret).sign(webhook_id, sent_at, body),
        }
        answer = _request(url, headers, body, started + seconds)
    except PrivateAddressError as error:
        answer = Answer(problem=str(error))
    except (OSError, HTTPException, ValueError) as error:
        late = isinstance(error, TimeoutError) or time.monotonic() >= started + seconds
        answer = Answer(problem=f"No answer within {seconds} s." if late else describe(error))
    return Exchange(sent_at, round((time.monotonic() - started) * 1000), answer)


def _request(url: str, headers: dict[str, str], body: str, deadline: float) -> Answer:
    parts = urlsplit(url)
    host, secure = parts.hostname or "", parts.scheme == "https"
    port = parts.port or (443 if secure else 80)
    with ExitStack() as stack:
        wire = stack.enter_context(connect(host, port, deadline))
        stack.enter_context(_cut_off(wire, deadline))
        if secure:
            wire = stack.enter_context(_tls().wrap_socket(wire, server_hostname=host))
        connection = stack.enter_context(closing(HTTPConnection(host, port)))
        connection.auto_open, connection.sock = False, wire
        target = (parts.path or "/") + (parts.query and f"?{parts.query}")
        connection.request("POST", target, body.encode(), {"host": parts.netloc, **headers})
        response = stack.enter_context(connection.getresponse())
        if time.monotonic() >= deadline:  # Headers that were cut off look complete.
            raise TimeoutError
        content = b""
        with suppress(OSError, HTTPException, ValueError):  # The status alone decides.
            content = response.read(_MOST_ANSWER_BYTES)
    text = storable(content.decode(errors="replace"), _MOST_ANSWER_BYTES)
    retry_after = response.getheader("retry-after", "")
    return Answer(response.status, text, retry_after, _problem(response.status))


def _problem(status: int) -> str:
    if 200 <= status < 300:
        return ""
    advice = " Redirects are not followed." if 300 <= status < 400 else ""
    return f"It answered {status}.{advice}"


@contextmanager
def _cut_off(wire: socket.socket, deadline: float) -> Iterator[None]:
    """A socket's own timeout starts again with each byte, so an answer could drip for ever."""
    with wire.dup() as handle:  # TLS takes the original over.

        def cut() -> None:
            with suppress(OSError):
                handle.shutdown(socket.SHUT_RDWR)

        timer = threading.Timer(deadline - time.monotonic(), cut)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()
