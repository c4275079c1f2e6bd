"""From a waiting email to a message in its recipient's language."""

import uuid
from collections.abc import Callable
from email.headerregistry import Address
from email.utils import parseaddr
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from orders.models import Storefront
from subscriptions.models import Email, EmailKind
from subscriptions.notifications import happened, notices
from subscriptions.notifications.letters import Letter
from subscriptions.notifications.records import Records

_WORDING: dict[str, Callable[[Records, Email], Letter | None]] = {
    EmailKind.CONFIRMATION: happened.confirmation,
    EmailKind.RECEIPT: happened.receipt,
    EmailKind.PAYMENT_FAILED: happened.payment_failed,
    EmailKind.CANCELLED: happened.cancelled,
    EmailKind.REFUND: happened.refund,
    EmailKind.STAFF_ALERT: happened.staff_alert,
    EmailKind.WEBHOOK_DISABLED: happened.webhook_disabled,
    EmailKind.UPCOMING_DELIVERY: notices.upcoming_delivery,
    EmailKind.PHASE_ENDING: notices.phase_ending,
    EmailKind.RENEWAL_COMING: notices.renewal_coming,
    EmailKind.CARD_EXPIRING: notices.card_expiring,
    EmailKind.PRICE_CHANGE: notices.price_change,
}


def compose(records: Records, email: Email) -> EmailMultiAlternatives | None:
    """None if what it would say no longer holds, or its recipient may no longer know."""
    storefront, account = records.context.storefront, email.about.get("account")
    if not email.user.is_active or (
        account and email.user_id not in records.recipients.in_place_of(email.user_id, account)
    ):
        return None
    language = translation.to_language(email.locale or storefront.default_locale)
    with translation.override(language):
        if (letter := _WORDING[email.kind](records, email)) is None:
            return None
        values = {"letter": letter, "storefront": storefront, "language": language, "email": email}
        text, html = (
            render_to_string([f"email/{email.kind}.{form}", f"email/letter.{form}"], values)
            for form in ("txt", "html")
        )
        subject = subject_line(storefront, letter.subject)
    name = uuid.uuid5(storefront.uid, f"{email.key}:{email.user_id}")
    host = (urlsplit(settings.SITE_URL).hostname or "").encode("idna").decode()
    headers = {
        "Message-ID": f"<{name}@{f'[{host}]' if ':' in host else host}>",
        "Auto-Submitted": "auto-generated",
    }
    message = EmailMultiAlternatives(
        subject, text, sender(storefront), [email.user.email], headers=headers
    )
    message.attach_alternative(html, "text/html")
    return message


def subject_line(storefront: Storefront, subject: str) -> str:
    if storefront.sandbox:
        subject = _("[Sandbox] %(subject)s") % {"subject": subject}
    return _one_line(subject)


def sender(storefront: Storefront) -> str:
    """`DEFAULT_FROM_EMAIL`, under the storefront's name unless it has a name of its own."""
    name, address = parseaddr(settings.DEFAULT_FROM_EMAIL)
    user, _at, domain = address.rpartition("@")
    return str(Address(_one_line(name or storefront.name), user, domain))


def _one_line(text: str) -> str:
    """Mail programs would decode what follows `=?`."""
    return " ".join(text.split()).replace("=?", "= ?")
