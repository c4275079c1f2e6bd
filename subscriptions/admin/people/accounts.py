from collections.abc import Collection
from typing import Any

from django.contrib import admin
from django.contrib.auth.models import User
from django.db.models import Prefetch, Q, QuerySet
from django.http import HttpRequest

from orders.models import (
    Account,
    AccountGroup,
    ContactAddress,
    Invitation,
    Membership,
    Order,
    SavedAddress,
)
from payments.models import StoredPayment, TransactionPayment
from subscriptions.admin.base import Inline, Page, ReadOnly, SavesOnlyChanges
from subscriptions.admin.exports import Exportable
from subscriptions.admin.links import list_of, may_view, page_for, page_of
from subscriptions.admin.people.members import AddMember, MemberInline
from subscriptions.admin.people.personal_data import EraseAccount, ExportAccount
from subscriptions.admin.safeguards import KeptWhileUsed, Shared
from subscriptions.models import Subscription
from subscriptions.privacy import ERASE, EXPORT
from subscriptions.scope import scope_of

_LISTS = {
    "Subscriptions": Subscription,
    "Orders": Order,
    "Payments": TransactionPayment,
    "Payment methods": StoredPayment,
}
_MEMBERS_SHOWN = 3


class InvitationInline(ReadOnly, Inline):
    model = Invitation
    fields = ("email", "role", "sent_at")
    hide_title = True


class SavedAddressInline(ReadOnly, Inline):
    model = SavedAddress
    fields = readonly_fields = ("written_out",)
    hide_title = True

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).select_related("address")

    @admin.display(description="Address")
    def written_out(self, saved: SavedAddress) -> str:
        return str(saved)


@admin.register(Account)
class AccountAdmin(SavesOnlyChanges, Exportable, KeptWhileUsed, Shared, Page):
    list_display = ("name", "number", "members", "group", "may_pay_on_account", "tax_exempt")
    list_filter = ("group", "may_pay_on_account", "tax_exempt")
    list_select_related = ("group",)
    ordering = ("number",)
    search_fields = ("number", "name")
    search_help_text = "Number, name or a member's email"
    inlines = (MemberInline, InvitationInline, SavedAddressInline)
    change_form_outer_before_template = "admin/people/account_links.html"
    instead_of_deleting = "It stays for the record."
    verbs = (("add_member", AddMember), ("personal_data", ExportAccount), ("erase", EraseAccount))

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        members = Membership.objects.select_related("user").order_by("pk")
        return super().get_queryset(request).prefetch_related(Prefetch("memberships", members))

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        for word in search_term.replace("\0", " ").split()[:10]:
            users = User.objects.filter(email__icontains=word)
            theirs = Membership.objects.filter(user__in=users).values("account")
            named = Q(number__icontains=word) | Q(name__icontains=word)
            queryset = queryset.filter(named | Q(pk__in=theirs))
        return queryset, False

    def get_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        """A parent's managers act for the account in every storefront."""
        parent = () if scope_of(request.user).limited else ("parent",)
        return ("number", "name", *parent, "group", "may_pay_on_account", "tax_exempt")

    def get_inlines(self, request: HttpRequest, obj: Any = None) -> Any:
        return self.inlines if obj else ()

    def uses(self, row: Account) -> Collection[tuple[QuerySet[Any], str]]:
        family = Account.objects.ids_with_descendants([row.pk])
        return (
            (Subscription.objects.filter(account__in=family), "storefront"),
            (Order.objects.filter(account__in=family), "storefront"),
            (StoredPayment.objects.filter(account__in=family), "storefront"),
        )

    def members(self, account: Account) -> str | None:
        emails = [each.user.email or each.user.username for each in account.memberships.all()]
        more = " …" if len(emails) > _MEMBERS_SHOWN else ""
        return ", ".join(emails[:_MEMBERS_SHOWN]) + more or None

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> Any:
        if account := context["original"]:
            context["links"] = self._links(request, account)
        return super().render_change_form(request, context, *args, **kwargs)

    def _links(self, request: HttpRequest, account: Account) -> dict[str, str]:
        may = request.user.has_perm
        links = {
            title: list_of(model, account__id__exact=account.pk)
            for title, model in _LISTS.items()
            if may_view(request, model)
        }
        if may("subscriptions.add_subscription"):
            links["New phone order"] = page_for(Subscription, "add", account=account.pk)
        if may("payments.add_storedpayment"):
            links["Add a payment method"] = page_for(StoredPayment, "add", account=account.pk)
        if may("orders.add_membership") and self.has_change_permission(request, account):
            links["Add a member"] = page_of(account, "add_member")
        if not self.is_used_elsewhere(request, account):
            if may(EXPORT):
                links["Export personal data"] = page_of(account, "personal_data")
            if may(ERASE):
                links["Erase personal data"] = page_of(account, "erase")
        return links


@admin.register(AccountGroup)
class AccountGroupAdmin(KeptWhileUsed, Shared, Page):
    search_fields = ("name",)
    instead_of_deleting = "Take them out of the group first."

    def uses(self, row: AccountGroup) -> Collection[tuple[QuerySet[Any], str]]:
        return (
            (row.price_lists.all(), "storefront"),
            (Subscription.objects.filter(account__group=row), "storefront"),
        )


@admin.register(ContactAddress)
class AddressAdmin(ReadOnly, Page):
    list_display = ("__str__", "city", "country")
    search_fields = ("name", "company", "postal_code")
