from django.contrib import admin

from orders import models
from subscriptions.admin.base import Inline, Page, ReadOnly


class MembershipInline(Inline):
    model = models.Membership


class InvitationInline(ReadOnly, Inline):
    model = models.Invitation


class SavedAddressInline(ReadOnly, Inline):
    model = models.SavedAddress


@admin.register(models.Account)
class AccountAdmin(Page):
    list_display = ("number", "name", "group", "may_pay_on_account", "tax_exempt")
    list_filter = ("group", "may_pay_on_account")
    list_select_related = ("group",)
    search_fields = ("number", "name")
    inlines = (MembershipInline, InvitationInline, SavedAddressInline)


@admin.register(models.AccountGroup)
class AccountGroupAdmin(Page):
    search_fields = ("name",)


@admin.register(models.ContactAddress)
class AddressAdmin(ReadOnly, Page):
    list_display = ("__str__", "city", "country")
    search_fields = ("name", "company", "address1", "city", "postal_code")
