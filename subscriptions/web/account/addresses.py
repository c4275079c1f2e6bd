"""The address book."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from orders.models import SavedAddress
from subscriptions.services import access, address_book, maps
from subscriptions.web.account.adding import AddingMixin
from subscriptions.web.base import AccountMixin
from subscriptions.web.forms import AddressForm
from subscriptions.web.removing import unless_removed


class AddressBook(AccountMixin):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        saved = self.account.saved_addresses.select_related("address")
        values = {
            "addresses": [(s.pk, maps.address_map(s.address, self.context.locale)) for s in saved],
            "may_change": access.may_order_for(self.context, self.account),
        }
        return render(request, "account/addresses.html", values)


class AddAddress(AddingMixin):
    home = "addresses"
    serves = ("shipping-address", "billing-address")

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return self._show(AddressForm())

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        form = AddressForm(request.POST)
        if not form.is_valid():
            return self._show(form)
        saved = address_book.save_address(self.context, self.owner, form.save(commit=False))
        messages.success(request, _("The address is in your address book."))
        return self.added(saved.pk)

    def _show(self, form: AddressForm) -> HttpResponse:
        values = {"form": form, "owner": self.owner, "origin": self.origin}
        return render(self.request, "account/address_add.html", values)


class RemoveAddress(AccountMixin):
    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        if saved := unless_removed(SavedAddress, kwargs["id"], self.context.roles):
            address_book.remove_address(self.context, saved)
        messages.success(request, _("The address is removed. Subscriptions keep their own copy."))
        return redirect(self.url("addresses"))
