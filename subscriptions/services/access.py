"""Who may see and do what."""

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from orders.models import Account, Role
from subscriptions.context import Context
from subscriptions.models import Subscription, SubscriptionQuerySet
from subscriptions.scope import scope_of


def staff_may(context: Context, permission: str) -> bool:
    user = context.user
    if not context.staff or user is None:
        return context.staff
    works_here = user.is_staff and scope_of(user).includes(context.storefront.pk)
    return works_here and user.has_perm(permission)


def visible_subscriptions(context: Context) -> SubscriptionQuerySet:
    """Every generation of the storefront's subscriptions that this user may read."""
    subscriptions = Subscription.objects.sold().filter(storefront=context.storefront)
    if staff_may(context, "subscriptions.view_subscription"):
        return subscriptions
    return subscriptions.filter(account__in=context.roles)


def live_generation(context: Context, subscription: Subscription) -> SubscriptionQuerySet:
    """Where a link or a change leads, however often the subscription has renewed since."""
    return visible_subscriptions(context).current().filter(reference=subscription.reference)


def may_change(context: Context, subscription: Subscription) -> bool:
    if context.staff:
        return staff_may(context, "subscriptions.change_subscription")
    role = context.roles.get(subscription.account_id)
    bought_it = context.user is not None and subscription.user_id == context.user.pk
    return role == Role.MANAGER or (role == Role.BUYER and bought_it)


def may_order_for(context: Context, account: Account) -> bool:
    if context.staff:
        return staff_may(context, "subscriptions.add_subscription")
    return context.roles.get(account.pk) in (Role.BUYER, Role.MANAGER)


def require(allowed: bool) -> None:
    if not allowed:
        raise PermissionDenied(_("Your role on this account does not allow that."))
