"""An account's ways to pay."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from payments.models import StoredPayment
from payments.processors.base import CARD_SESSION
from subscriptions.drafts import Map
from subscriptions.errors import RefusedError
from subscriptions.models import FINAL_STATUSES, Subscription
from subscriptions.services import access, payment_methods
from subscriptions.web.account.adding import AddingMixin
from subscriptions.web.account.forms import FieldsForm, PurchaseOrderForm, one_of
from subscriptions.web.base import AccountMixin


class MethodMixin(AccountMixin):
    def methods(self) -> QuerySet[StoredPayment]:
        running = Subscription.objects.sold().exclude(status__in=FINAL_STATUSES)
        running = running.order_by("reference").prefetch_related("product__translations")
        visible = self.storefront.stored_payments.filter(account__in=self.context.roles)
        return visible.prefetch_related(Prefetch("subscriptions", running))

    def described(self, method: StoredPayment) -> Map:
        return {
            "method": method,
            "expired": method.has_expired(self.context.today),
            "pays_for": [
                (s, s.product.texts(self.context.locale)["name"])
                for s in method.subscriptions.all()
            ],
        }


class PaymentMethodList(MethodMixin):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        kept = self.methods().filter(account=self.account, enabled=True).order_by("-pk")
        values = {
            "methods": [self.described(method) for method in kept],
            "may_change": access.may_order_for(self.context, self.account),
        }
        return render(request, "account/payment_methods.html", values)


class RemovePaymentMethod(MethodMixin):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        method = self.methods().get(pk=kwargs["id"])
        access.require(access.may_order_for(self.context, method.account))
        access.require(all(access.may_change(self.context, s) for s in method.subscriptions.all()))
        return render(request, "account/payment_method_remove.html", self.described(method))

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        payment_methods.remove_payment_method(self.context, self.methods().get(pk=kwargs["id"]))
        messages.success(request, _("The payment method is removed."))
        return redirect(self.url("payment-methods"))


class AddingMethodMixin(AddingMixin):
    home = "payment-methods"
    serves = ("payment-method", "pay")


class AddPaymentMethod(AddingMethodMixin):
    """One form for each kind that the account can add."""

    @cached_property
    def forms(self) -> list[tuple[payment_methods.PaymentType, FieldsForm | PurchaseOrderForm]]:
        kinds = payment_methods.payment_types(self.context, self.owner)
        return [(kind, self._form(kind)) for kind in kinds]

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        values = {"forms": self.forms, "origin": self.origin}
        return render(request, "account/payment_method_add.html", values)

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        for kind, form in self.forms:
            if form.is_valid():
                try:
                    return self._add(kind, form.cleaned_data)
                except RefusedError as refusal:
                    form.add_error(None, refusal.message)
        if not any(form.is_bound for _kind, form in self.forms):
            messages.error(request, _("Choose one of the payment methods on this page."))
        return self.get(request)

    def _form(self, kind: payment_methods.PaymentType) -> FieldsForm | PurchaseOrderForm:
        data = self.request.POST if self.request.POST.get("type") == kind.code else None
        if kind.is_purchase_order:
            return PurchaseOrderForm(data)
        first = next(iter(kind.choices), "")
        fields = {"choice": one_of(_("How it behaves"), kind.choices, first)} if first else {}
        return FieldsForm(fields, data, auto_id=f"{kind.code}_%s")

    def _add(self, kind: payment_methods.PaymentType, data: Map) -> HttpResponse:
        if kind.is_purchase_order:
            method = payment_methods.add_purchase_order(self.context, self.owner, **data)
            messages.success(self.request, _("The purchase order is saved."))
            return self.added(method.pk)
        back = self.carrying_on(self.url("payment-method-saved", payment_type=kind.code))
        return redirect(
            payment_methods.start_saving_card(
                self.context, self.owner, kind.code, self.request.build_absolute_uri(back), **data
            )
        )


class CardSaved(AddingMethodMixin):
    """Where the gateway's page sends the shopper back to."""

    def get(self, request: HttpRequest, payment_type: str, **kwargs: Any) -> HttpResponse:
        session = request.GET.get(CARD_SESSION, "")
        try:
            card = payment_methods.finish_saving_card(
                self.context, self.owner, payment_type, session
            )
        except RefusedError as refusal:
            messages.error(request, refusal.message)
            return redirect(self.origin)
        messages.success(request, _("The card is saved."))
        return self.added(card.pk)
