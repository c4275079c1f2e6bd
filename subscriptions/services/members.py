"""Who acts for an account. Its managers and staff change that, and it keeps a manager."""

import secrets
from collections.abc import Collection
from hashlib import sha256

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from orders.locks import lock_accounts
from orders.models import Account, Invitation, Membership, Role
from subscriptions.context import Context
from subscriptions.errors import RefusedError
from subscriptions.services import access, logins


def may_manage(context: Context, account_id: int) -> bool:
    return context.roles.get(account_id) == Role.MANAGER


@transaction.atomic
def invite(context: Context, account: Account, email: str, role: Role) -> str:
    """The token for the invitation's link. An earlier link for this address stops working."""
    access.require(may_manage(context, account.pk))
    lock_accounts([account.pk])
    check_not_a_member(account, email)
    token = secrets.token_urlsafe(32)
    account.invitations.update_or_create(
        email=email.lower(),
        defaults={
            "role": role,
            "invited_by": context.user,
            "token_hash": _hash(token),
            "sent_at": timezone.now(),
        },
    )
    return token


@transaction.atomic
def add_member(account: Account, email: str, name: str, role: Role) -> Membership:
    """For staff. A new login has no password until whoever reads that mail sets one."""
    lock_accounts([account.pk])
    check_not_a_member(account, email)
    user = logins.find_user(email) or logins.create_user(email, name, None)
    account.invitations.filter(email=email.lower()).delete()
    return account.memberships.create(user=user, role=role)


def logins_closed_to(actor: User | None) -> set[str]:
    """In lower case, the addresses that `actor` cannot make members. None is the command line.

    A member acts for the account in every storefront, whatever their role as staff.
    """
    if actor is None or actor.is_superuser:
        return set()
    staff = User.objects.filter(is_staff=True).values_list("username", "email")
    return {name.lower() for names in staff for name in names if name}


def check_not_a_member(account: Account, email: str) -> None:
    if account.memberships.filter(user__in=logins.users_with(email)).exists():
        message = _("%(email)s already belongs to this account.") % {"email": email}
        raise RefusedError("already_member", message)


def check_a_manager_stays(account: Account, leaving: Collection[int]) -> None:
    """Call it under the account's lock, with the memberships that stop being a manager's."""
    managers = account.memberships.filter(role=Role.MANAGER, user__is_active=True)
    if managers.exists() and not managers.exclude(pk__in=leaving).exists():
        message = _("An account needs a manager. Make someone else a manager first.")
        raise RefusedError("last_manager", message)


def revoke(context: Context, invitation: Invitation) -> None:
    access.require(may_manage(context, invitation.account_id))
    invitation.delete()


def open_invitation(context: Context, token: str) -> Invitation | None:
    """None once it is used, revoked or expired, or its sender no longer manages the account."""
    invitations = Invitation.objects.select_related("account", "invited_by")
    invitation = invitations.filter(token_hash=_hash(token)).first()
    if invitation is None or invitation.has_expired:
        return None
    sender = Context(context.storefront, context.now, invitation.invited_by)
    return invitation if may_manage(sender, invitation.account_id) else None


@transaction.atomic
def accept(context: Context, invitation: Invitation, name: str = "", password: str = "") -> User:
    """Join as the user who is logged in, or with a `password`, as a new one."""
    lock_accounts([invitation.account_id])
    if not Invitation.objects.filter(token_hash=invitation.token_hash).delete()[0]:
        raise RefusedError("invitation_closed", _("This invitation is no longer open."))
    if password:
        user = logins.create_user(invitation.email, name, password)
    elif context.user and context.user == logins.find_user(invitation.email):
        user = context.user
    else:
        raise RefusedError("not_invited", _("This invitation is for another email address."))
    invitation.account.memberships.get_or_create(user=user, defaults={"role": invitation.role})
    return user


@transaction.atomic
def set_role(context: Context, member: Membership, role: Role) -> None:
    _lock(context, member, stays_manager=role == Role.MANAGER)
    Membership.objects.filter(pk=member.pk).update(role=role)


@transaction.atomic
def remove_member(context: Context, member: Membership) -> None:
    """What they bought goes on, in the managers' care."""
    _lock(context, member, stays_manager=False)
    Membership.objects.filter(pk=member.pk).delete()


def _lock(context: Context, member: Membership, *, stays_manager: bool) -> None:
    access.require(may_manage(context, member.account_id))
    lock_accounts([member.account_id])
    if not stays_manager:
        check_a_manager_stays(member.account, [member.pk])


def _hash(token: str) -> str:
    return sha256(token.encode()).hexdigest()
