"""Mail that someone is waiting for. It goes out at once, not from an event."""

import logging

from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import EmailMessage
from django.template.loader import render_to_string
from django.utils.http import urlencode, urlsafe_base64_encode
from django.utils.translation import gettext as _

from subscriptions.errors import RefusedError
from subscriptions.notifications.messages import sender, subject_line
from subscriptions.notifications.sending import connection_for
from subscriptions.web.base import ShopMixin
from subscriptions.web.redirects import next_path

logger = logging.getLogger(__name__)


def send_link(page: ShopMixin, kind: str, to: str, path: str, **values: object) -> None:
    """The template's first line is the subject. Raises `RefusedError` if it cannot be sent."""
    if onward := next_path(page.request):
        path = f"{path}?{urlencode({'next': onward})}"
    values |= {"shop": page.storefront.name, "link": page.request.build_absolute_uri(path)}
    text = render_to_string(f"account/people/mail/{kind}.txt", values)
    subject, _blank, body = text.strip().partition("\n\n")
    shop = page.storefront
    try:
        mail = EmailMessage(subject_line(shop, subject), f"{body}\n", sender(shop), [to])
        connection_for(shop).send_messages([mail])
    except (OSError, ValueError) as error:  # SMTP's own errors are OSErrors.
        logger.warning("A %s mail could not be sent: %r", kind, error)
        message = _("We cannot send email to that address right now. Please try again later.")
        raise RefusedError("mail_unavailable", message) from error


def send_password_link(page: ShopMixin, user: User) -> None:
    """Also for an imported user, who has no password yet."""
    if user.is_active and user.email:
        path = page.url(
            "password-reset-confirm",
            uidb64=urlsafe_base64_encode(str(user.pk).encode()),
            token=default_token_generator.make_token(user),
        )
        send_link(page, "password", user.email, path)
