"""Who is acting, where, and when."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any

from django.contrib.auth.models import User

from orders.models import Account, Role, Storefront
from subscriptions.models import Event, EventType
from subscriptions.registry import get_instance

if TYPE_CHECKING:
    from subscriptions.services import SubscriptionHooks


@dataclass(eq=False)
class Context:
    """Made once at an entrance, and passed down."""

    storefront: Storefront
    now: datetime
    user: User | None = None
    #: The account that the user acts for.
    account: Account | None = None
    #: Blank for the storefront's default.
    locale: str = ""
    #: Blank for the storefront's default.
    currency: str = ""
    #: Acting for the shop, not as a shopper. With no user, it is the shop's own code.
    staff: bool = False
    #: Set by `changes.previewing()`: what is done with this context will be undone.
    previewing: bool = False

    def __post_init__(self) -> None:
        self.locale = self.locale or self.storefront.default_locale
        self.currency = self.currency or self.storefront.default_currency

    @cached_property
    def today(self) -> date:
        """The date in the storefront's time zone."""
        return self.storefront.date_of(self.now)

    @cached_property
    def hooks(self) -> "SubscriptionHooks":
        return get_instance(self.storefront)

    @cached_property
    def roles(self) -> dict[int, Role]:
        return roles_of(self.user)

    def event(self, event_type: EventType, **fields: Any) -> Event:
        """An unsaved event that happens now, by this user."""
        return Event(
            storefront_id=self.storefront.pk,
            type=event_type,
            occurred_at=self.now,
            actor_id=self.user.pk if self.user else None,
            **fields,
        )


def roles_of(user: User | None) -> dict[int, Role]:
    """The user's role by account id. A manager's reaches the account's descendants."""
    if user is None or not user.is_active:
        return {}
    memberships = user.memberships.order_by("pk").values_list("account", "role")
    roles = {pk: Role(role) for pk, role in memberships}
    managed = [pk for pk, role in roles.items() if role == Role.MANAGER]
    return roles | dict.fromkeys(Account.objects.ids_with_descendants(managed), Role.MANAGER)
