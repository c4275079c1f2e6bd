"""Users and their logins. A password is set only by someone who has read the address's mail."""

from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from orders.models import Account, Role
from subscriptions.errors import RefusedError

#: The address is also the username.
MAX_EMAIL_LENGTH = 150


def users_with(email: str) -> QuerySet[User]:
    return User.objects.filter(email__iexact=email) | User.objects.filter(username__iexact=email)


def find_user(email: str) -> User | None:
    """Where several share the address, the one whose username it is, else the first."""
    users = list(users_with(email).order_by("pk"))
    named = (user for user in users if user.username.lower() == email.lower())
    return next(named, users[0] if users else None)


def create_user(email: str, name: str, password: str | None) -> User:
    refusal = RefusedError("email_taken", _("This email address already has a login."))
    if users_with(email).exists():
        raise refusal
    try:
        with transaction.atomic():
            return User.objects.create_user(email.lower(), email.lower(), password, first_name=name)
    except IntegrityError as error:
        raise refusal from error


@transaction.atomic
def sign_up(email: str, name: str, company: str, password: str) -> User:
    """The manager of a new account. Its number is random, so that no import will name it."""
    user = create_user(email, name, password)
    number = f"C-{get_random_string(12, '23456789BCDFGHJKMPQRTVWXZ')}"
    account = Account.objects.create(number=number, name=company or name)
    account.memberships.create(user=user, role=Role.MANAGER)
    return user
