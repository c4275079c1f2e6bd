from collections.abc import Iterable

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from orders.models.quick import QuickModel


class Role(models.TextChoices):
    VIEWER = "viewer", _("Viewer")
    BUYER = "buyer", _("Buyer")
    MANAGER = "manager", _("Manager")


class AccountGroup(models.Model):
    """Accounts that share price lists."""

    name = models.CharField(max_length=200, unique=True)

    class Meta:
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name


class AccountQuerySet(models.QuerySet["Account"]):
    def ids_with_descendants(self, ids: Iterable[int]) -> set[int]:
        """One query per level of the hierarchy."""
        found: set[int] = set()
        level = set(ids)
        while level:
            found |= level
            level = set(self.filter(parent__in=level).values_list("pk", flat=True)) - found
        return found


class Account(QuickModel):
    """A buying company or person."""

    number = models.CharField(max_length=254, unique=True)
    name = models.CharField(max_length=200)
    parent = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="children"
    )
    group = models.ForeignKey(
        AccountGroup, models.PROTECT, null=True, blank=True, related_name="accounts"
    )
    may_pay_on_account = models.BooleanField(
        default=False, help_text="May order by purchase order, or with no payment method."
    )
    tax_exempt = models.BooleanField(default=False)

    objects = AccountQuerySet.as_manager()

    class Meta:
        permissions = (
            ("export_account", "Can export an account's personal data"),
            ("erase_account", "Can erase an account's personal data"),
        )
        constraints = (
            models.CheckConstraint(
                name="account_is_not_its_own_parent", condition=~Q(parent=F("pk"))
            ),
        )

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.pk and self.parent_id in Account.objects.ids_with_descendants([self.pk]):
            raise ValidationError({"parent": "An account cannot belong to one below itself."})


class Membership(QuickModel):
    """What a user may do for an account."""

    account = models.ForeignKey(Account, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=8, choices=Role, default=Role.BUYER)

    class Meta:
        constraints = (models.UniqueConstraint(name="membership_once", fields=("account", "user")),)

    def __str__(self) -> str:
        return f"{self.user}: {self.get_role_display()} of {self.account}"
