"""Sending what waits: leased a batch at a time, and recorded one by one."""

import logging
import smtplib
import uuid
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.core.validators import validate_email
from django.db.models import Q
from django.utils import timezone

from orders.models import Storefront
from subscriptions.context import Context
from subscriptions.engine.worker import OUTAGES
from subscriptions.errors import describe
from subscriptions.models import Email, EmailStatus
from subscriptions.notifications.messages import compose
from subscriptions.notifications.outbox import pass_on
from subscriptions.notifications.records import Records

logger = logging.getLogger(__name__)

_BATCH_SIZE = 100
_LEASE = timedelta(minutes=15)
# No email is begun this close to the end of its lease. It is many times `EMAIL_TIMEOUT`.
_LEASE_MARGIN = timedelta(minutes=5)
_LONGEST_WAIT_MINUTES = 60
_TOO_OLD = timedelta(days=45)

_FOLDER = "django.core.mail.backends.filebased.EmailBackend"
_REACH_NOBODY = {
    f"django.core.mail.backends.{name}.EmailBackend"
    for name in ("filebased", "locmem", "console", "dummy")
}


@dataclass
class Tally:
    sent: int = 0
    #: A sandbox's, put in the mail folder instead.
    diverted: int = 0
    dropped: int = 0
    failed: int = 0
    #: To be tried again.
    postponed: int = 0
    #: By something other than the mail server or a single email.
    interrupted: bool = False
    problems: list[str] = field(default_factory=list)


def is_diverted(storefront: Storefront) -> bool:
    """A sandbox may hold real customers' addresses, so its mail leaves only on request."""
    leaves = settings.EMAIL_BACKEND not in _REACH_NOBODY
    return storefront.sandbox and leaves and not settings.SANDBOX_SENDS_EMAIL


def connection_for(storefront: Storefront) -> BaseEmailBackend:
    connection: BaseEmailBackend = (
        get_connection(_FOLDER, file_path=settings.PERENNIAL_HOME / "mail")
        if is_diverted(storefront)
        else get_connection()
    )
    return connection


def send_waiting(context: Context, tally: Tally) -> None:
    """Until nothing is due, or the mail server fails."""
    while emails := _lease(context):
        batch = _Batch(context, emails, tally)
        try:
            if not batch.send():
                return
        finally:
            batch.close()


def _lease(context: Context) -> list[Email]:
    wall, lease = timezone.now(), uuid.uuid4()
    free = context.storefront.emails.filter(
        Q(lease=None) | Q(lease_expires_at__lte=wall),
        status=EmailStatus.WAITING,
        next_attempt_at__lte=context.now,
    )
    first = free.order_by("next_attempt_at", "pk").values_list("pk", flat=True)
    while ids := list(first[:_BATCH_SIZE]):
        # The update checks again, so of two senders only one gets each row.
        if free.filter(pk__in=ids).update(lease=lease, lease_expires_at=wall + _LEASE):
            leased = Email.objects.filter(pk__in=ids, lease=lease).select_related("user")
            return list(leased.order_by("due_at", "pk"))
    return []


class _Batch:
    def __init__(self, context: Context, emails: list[Email], tally: Tally) -> None:
        self.context, self.emails, self.tally = context, emails, tally
        self.records = Records(context, emails)
        self.connection: BaseEmailBackend | None = None
        self.leased = Email.objects.filter(pk__in=[e.pk for e in emails], lease=emails[0].lease)

    def send(self) -> bool:
        """Whether the mail server is still worth trying."""
        for position, email in enumerate(self.emails):
            if email.lease_expires_at and timezone.now() > email.lease_expires_at - _LEASE_MARGIN:
                break
            if (message := self._compose(email)) is None:
                continue
            try:
                self._hand_over(email, message)
            except OUTAGES:
                raise
            except Exception as error:  # noqa: BLE001 - Each backend has errors of its own.
                self.tally.problems.append(f"The mail server failed. {describe(error)}")
                self._postpone(email, error)
                self.tally.postponed += len(self.emails) - position - 1
                return False
        return True

    def close(self) -> None:
        self._hang_up()
        self.leased.update(lease=None, lease_expires_at=None)

    def _compose(self, email: Email) -> EmailMessage | None:
        """None once the email has been dealt with in another way."""
        if self.context.now - email.due_at > _TOO_OLD:
            if email.attempts:
                self._fail(email, email.problem)
                return None
            message = None
        else:
            try:
                if message := compose(self.records, email):
                    validate_email(email.user.email)
                    message.message()
            except OUTAGES:
                raise
            except ValidationError:
                self._fail(email, "Its address is not valid.")
                return None
            except Exception as error:  # A template or a hook; mended, it still goes out.
                logger.exception("Email %s could not be written.", email.pk)
                self.tally.problems.append(f"Email {email.pk} was not written. {describe(error)}")
                self._postpone(email, error)
                return None
        if message is None:
            pass_on(email, self.records.recipients)
            self.tally.dropped += 1
            self._record(email, status=EmailStatus.DROPPED)
        return message

    def _hand_over(self, email: Email, message: EmailMessage) -> None:
        storefront = self.context.storefront
        if self.connection is None:
            self.connection = connection_for(storefront)
            self.connection.open()
        try:
            self.connection.send_messages([message])
        except (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, ValueError) as error:
            self._hang_up()  # The server may have done so already.
            if _is_for_good(error):
                self._fail(email, describe(error))
            else:
                self.tally.problems.append(f"Email {email.pk} was put off. {describe(error)}")
                self._postpone(email, error)
            return
        diverted = is_diverted(storefront)
        self._record(
            email,
            status=EmailStatus.DIVERTED if diverted else EmailStatus.SENT,
            sent_at=self.context.now,
            attempts=email.attempts + 1,
            problem="",
            address=message.to[0],
            subject=message.subject,
        )
        self.tally.diverted += diverted
        self.tally.sent += not diverted

    def _hang_up(self) -> None:
        if self.connection:
            with suppress(OSError):  # What the server has accepted stays accepted.
                self.connection.close()
        self.connection = None

    def _postpone(self, email: Email, error: Exception) -> None:
        wait = timedelta(minutes=min(2**email.attempts, _LONGEST_WAIT_MINUTES))
        self.tally.postponed += 1
        self._record(
            email,
            attempts=email.attempts + 1,
            next_attempt_at=self.context.now + wait,
            problem=describe(error),
        )

    def _fail(self, email: Email, problem: str) -> None:
        self.tally.failed += 1
        self.tally.problems.append(f"Email {email.pk} was given up. {problem}")
        self._record(email, status=EmailStatus.FAILED, problem=problem)

    def _record(self, email: Email, **fields: object) -> None:
        Email.objects.filter(pk=email.pk).update(lease=None, lease_expires_at=None, **fields)


def _is_for_good(error: Exception) -> bool:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return all(code >= 500 for code, _ in error.recipients.values())
    return not isinstance(error, smtplib.SMTPDataError) or error.smtp_code >= 500
