"""Changes to what a subscription delivers, where to, and how it is paid."""

from functools import cached_property
from typing import ClassVar

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from orders.models import ContactAddress, Product
from subscriptions import wording
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.errors import RefusedError
from subscriptions.models import SubProdTerm, Subscription
from subscriptions.models.subscriptions import MAX_QUANTITY
from subscriptions.services import changes
from subscriptions.services.changes.contents import swap_options
from subscriptions.web.account.confirm import ChangePage
from subscriptions.web.account.forms import also_for, one_of
from subscriptions.web.forms import ON_ACCOUNT


class Quantity(ChangePage):
    slug = "quantity"
    title = _("Change the quantity")
    button = _("Change the quantity")
    done = _("The quantity is changed.")
    asks_first = True

    @staticmethod
    def possible(s: Subscription) -> bool:
        return bool(s.order_period)

    def fields(self) -> dict[str, forms.Field]:
        now = self.subscription.pending_quantity or self.subscription.quantity
        return {
            "quantity": forms.IntegerField(
                label=_("Quantity"), min_value=1, max_value=MAX_QUANTITY, initial=now
            )
        }

    def make(self, context: Context, data: Map) -> Subscription:
        return changes.change_quantity(context, self.subscription, data["quantity"])


class Swap(ChangePage):
    slug = "swap"
    title = _("Swap the product or plan")
    button = _("Swap")
    done = _("The swap is confirmed.")
    explanation = _("A swap is at today's price, with no trial and no introductory price.")
    asks_first = True

    @staticmethod
    def possible(s: Subscription) -> bool:
        return bool(s.order_period) and (s.minimum_met or not s.product.enabled)

    def fields(self) -> dict[str, forms.Field]:
        s, terms = self.subscription, SubProdTerm.objects.filter(storefront=self.storefront)
        sold = Product.objects.filter(pk__in=terms.values("product")).order_by("name", "pk")
        products = {product.pk: product for product in sold.prefetch_related("translations")}
        groups: dict[str, list[tuple[str, str]]] = {}
        for option in swap_options(self.context, s, list(products.values())):
            values = {
                "product": products[option["product"]].texts(self.context.locale)["name"],
                "plan": option["pdp_display_name"],
                "price": wording.money(option["price"]),
            }
            label = gettext("%(product)s: %(plan)s, %(price)s") % values
            groups.setdefault(values["product"], []).append((str(option["id"]), label))
        return {
            "term": forms.ChoiceField(
                label=_("Product and plan"),
                choices=[("", gettext("Choose a plan")), *groups.items()],
                initial=s.pending_term_id or s.term_id,
                help_text="" if groups else _("Nothing is on offer at the moment."),
            )
        }

    def make(self, context: Context, data: Map) -> Subscription:
        return changes.swap(
            context, self.subscription, term=SubProdTerm.objects.get(pk=data["term"])
        )


class SharedChange(ChangePage):
    """One that would split an order unless what was bought together changes together."""

    asks_first = True
    _left_out: tuple[str, ...] = ()

    def choice(self) -> forms.Field:
        raise NotImplementedError

    def make_for(self, context: Context, subscription: Subscription, choice: str) -> Subscription:
        raise NotImplementedError

    def fields(self) -> dict[str, forms.Field]:
        fields = {"choice": self.choice()}
        if self.companions:
            fields["together"] = also_for(self.names(self.companions))
        return fields

    def make(self, context: Context, data: Map) -> Subscription:
        live = self.make_for(context, self.subscription, data["choice"])
        for other in self.companions if data.get("together") else ():
            try:
                self.make_for(context, other, data["choice"])
            except RefusedError as refusal:
                values = {"name": self.names([other]), "reason": refusal.message}
                self._left_out += (gettext("“%(name)s” stays as it is. %(reason)s") % values,)
        return live

    def finish(self, live: Subscription) -> HttpResponse:
        for warning in self._left_out:
            messages.warning(self.request, warning)
        return super().finish(live)

    def extras(self) -> Map:
        return {"warnings": self._left_out}


class ShippingAddress(SharedChange):
    slug = "shipping-address"
    title = _("Change the shipping address")
    button = _("Use this address")
    done = _("The address is changed.")
    field: ClassVar[str] = "ship_to"

    @staticmethod
    def possible(s: Subscription) -> bool:
        return bool(s.order_period)

    @cached_property
    def book(self) -> dict[str, ContactAddress]:
        saved = self.subscription.account.saved_addresses.select_related("address")
        return {str(entry.pk): entry.address for entry in saved}

    def choice(self) -> forms.Field:
        now = getattr(self.subscription, self.field)
        same = (key for key, address in self.book.items() if now and address.value == now.value)
        labels = {key: str(address) for key, address in self.book.items()}
        return one_of(gettext("Address"), labels, next(same, ""))

    def make_for(self, context: Context, subscription: Subscription, choice: str) -> Subscription:
        return changes.change_addresses(context, subscription, **{self.field: self.book[choice]})

    def extras(self) -> Map:
        return super().extras() | {
            "nothing_to_choose": not self.book,
            "add_url": self.url("address-add"),
            "add_label": _("Add an address"),
        }


class BillingAddress(ShippingAddress):
    slug = "billing-address"
    title = _("Change the billing address")
    field = "bill_to"

    @staticmethod
    def possible(s: Subscription) -> bool:
        return True


class PaymentMethod(SharedChange):
    slug = "payment-method"
    title = _("Change the payment method")
    button = _("Use this payment method")
    done = _("The payment method is changed.")

    @cached_property
    def labels(self) -> dict[str, str]:
        labels = {str(method.pk): str(method) for method in self.usable_methods}
        if self.subscription.account.may_pay_on_account:
            labels[ON_ACCOUNT] = gettext("On account")
        return labels

    def choice(self) -> forms.Field:
        now = str(self.subscription.stored_payment_id or ON_ACCOUNT)
        return one_of(gettext("Payment method"), self.labels, now)

    def make_for(self, context: Context, subscription: Subscription, choice: str) -> Subscription:
        method = next((m for m in self.usable_methods if str(m.pk) == choice), None)
        return context.hooks.update_subscription_payment(context, subscription, method)

    def extras(self) -> Map:
        return super().extras() | {
            "nothing_to_choose": not self.labels,
            "add_url": self.url("payment-method-add"),
            "add_label": _("Add a payment method"),
        }
