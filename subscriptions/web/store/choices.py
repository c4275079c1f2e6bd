"""The steps before the review: where it goes, and how it is paid."""

from functools import cached_property

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from orders.models import ContactAddress
from payments.models import StoredPayment
from payments.processors.base import CARD_SESSION
from subscriptions.errors import RefusedError
from subscriptions.services import access, payment_methods
from subscriptions.services.address_book import save_address
from subscriptions.services.cart import Cart
from subscriptions.web.base import AccountMixin
from subscriptions.web.forms import ON_ACCOUNT, AddressForm
from subscriptions.web.store.forms import PaymentForm

SAME_ADDRESS = "same"


class CheckoutStep(AccountMixin):
    """For a user who may order. A choice that is no longer open to them counts as not made."""

    cart: Cart

    def turn_away(self) -> HttpResponseBase | None:
        if response := super().turn_away():
            return response
        access.require(access.may_order_for(self.context, self.account))
        self.cart = Cart.load(self.context, self.request.session)
        return None

    @cached_property
    def addresses(self) -> dict[str, ContactAddress]:
        saved = self.account.saved_addresses.select_related("address")
        return {str(entry.pk): entry.address for entry in saved}

    @cached_property
    def methods(self) -> dict[str, StoredPayment | None]:
        """The usual one first."""
        usable = payment_methods.usable_methods(self.context, self.account)
        methods: dict[str, StoredPayment | None] = {
            str(method.pk): method for method in sorted(usable, key=lambda m: not m.is_default)
        }
        if self.account.may_pay_on_account:
            methods[ON_ACCOUNT] = None
        return methods

    def chosen(self, choice: str) -> str:
        """The id of what was chosen, else of the usual one; blank if there is none."""
        open_to_them = {
            "ship_to": list(self.addresses),
            "bill_to": [SAME_ADDRESS, *self.addresses],
            "payment": list(self.methods),
        }[choice]
        made = self.cart.choices.get(choice, "")
        return made if made in open_to_them else next(iter(open_to_them), "")

    def choose(self, choice: str, value: object) -> HttpResponse:
        self.cart.choices[choice] = str(value)
        self.cart.save(self.context, self.request.session)
        return redirect(self.url("checkout"))


class ChooseAddress(CheckoutStep):
    choice = "ship_to"

    def get(self, request: HttpRequest) -> HttpResponse:
        name = "" if self.addresses else self.user.get_full_name()
        return self._page(AddressForm(initial={"name": name}))

    def post(self, request: HttpRequest) -> HttpResponse:
        if (saved := request.POST.get("saved")) is not None:
            if saved not in (SAME_ADDRESS, *self.addresses):
                raise Http404
            return self.choose(self.choice, saved)
        form = AddressForm(request.POST)
        if not form.is_valid():
            return self._page(form)
        # A new billing address must not become the usual shipping address.
        self.cart.choices["ship_to"] = self.chosen("ship_to")
        entry = save_address(self.context, self.account, form.save(commit=False))
        return self.choose(self.choice, entry.pk)

    def _page(self, form: AddressForm) -> HttpResponse:
        shown = {
            "form": form,
            "addresses": self.addresses,
            "chosen": self.chosen(self.choice),
            "billing": self.choice == "bill_to",
        }
        return render(self.request, "shop/checkout/address.html", shown)


class ChoosePayment(CheckoutStep):
    @cached_property
    def types(self) -> list[payment_methods.PaymentType]:
        return payment_methods.payment_types(self.context, self.account)

    def get(self, request: HttpRequest) -> HttpResponse:
        usual = self.chosen("payment") or next((f"new-{each.code}" for each in self.types), "")
        form = PaymentForm(methods=list(self.methods), types=self.types, initial={"method": usual})
        return self._page(form)

    def post(self, request: HttpRequest) -> HttpResponse:
        form = PaymentForm(request.POST, methods=list(self.methods), types=self.types)
        if form.is_valid():
            try:
                return self._use(**form.cleaned_data)
            except RefusedError as refusal:
                about_number = refusal.code == "invalid_number"
                form.add_error("number" if about_number else None, refusal.message)
        return self._page(form)

    def _use(self, method: str, test_card: str, number: str) -> HttpResponse:
        if method in self.methods:
            return self.choose("payment", method)
        new = next(each for each in self.types if method == f"new-{each.code}")
        if new.is_purchase_order:
            added = payment_methods.add_purchase_order(self.context, self.account, number)
            return self.choose("payment", added.pk)
        back = self.request.build_absolute_uri(self.url("checkout-card", payment_type=new.code))
        return redirect(
            payment_methods.start_saving_card(
                self.context, self.account, new.code, back, choice=test_card
            )
        )

    def _page(self, form: PaymentForm) -> HttpResponse:
        shown = {"form": form, "methods": self.methods, "types": self.types}
        return render(self.request, "shop/checkout/payment.html", shown)


class CardSaved(CheckoutStep):
    """Where the gateway's page leads back to."""

    def get(self, request: HttpRequest, payment_type: str) -> HttpResponse:
        if not (session := request.GET.get(CARD_SESSION)):
            messages.warning(request, _("No card was saved. Your cart is as you left it."))
            return redirect(self.url("checkout-payment"))
        try:
            card = payment_methods.finish_saving_card(
                self.context, self.account, payment_type, session
            )
        except RefusedError as refusal:
            messages.error(request, refusal.message)
            return redirect(self.url("checkout-payment"))
        return self.choose("payment", card.pk)
