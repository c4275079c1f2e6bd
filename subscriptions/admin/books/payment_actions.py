"""Refunding a payment, and deciding one that is in doubt."""

from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from orders.money import Money, plain
from payments.models import HELD_AFTER_RESTORE, PaymentStatus, TransactionPayment
from subscriptions.admin.base import staff_context
from subscriptions.admin.forms import AmountField, Form
from subscriptions.admin.links import page_of
from subscriptions.admin.views import ActionView
from subscriptions.context import Context
from subscriptions.errors import RefusedError
from subscriptions.services import payments

_ASKED_FIRST = "The processor is asked first. If it knows the answer, its word stands."
_NOT_ASKED = "The processor is not asked, since after a restore it may know it under another key."


class PaymentAction(ActionView):
    permissions: tuple[str, ...] = (payments.DECIDE,)
    icon: str

    @staticmethod
    def applies_to(payment: TransactionPayment) -> bool:
        return payment.is_open

    @cached_property
    def payment(self) -> TransactionPayment:
        found: TransactionPayment = self.find(
            TransactionPayment.objects.all(), pk=self.kwargs["pk"]
        )
        return found

    @property
    def context(self) -> Context:
        return staff_context(self.request, self.payment.storefront)

    def get_title(self) -> str:
        return f"{self.title}: {self.payment.amount}, {self.payment.account.name}"

    def get_back_url(self) -> str:
        return page_of(self.payment)

    def require_applies(self) -> None:
        if not self.applies_to(self.payment):
            raise RefusedError("nothing_to_do", f"Nothing to do. {_standing(self.payment)}")


class RefundForm(Form):
    amount = AmountField()
    reason = forms.CharField(required=False, max_length=200)


class Refund(PaymentAction):
    permissions = (payments.REFUND,)
    title = button = "Refund"
    icon = "undo"
    form_class = RefundForm

    @staticmethod
    def applies_to(payment: TransactionPayment) -> bool:
        return payment.is_settled and not payment.charge_id and payment.refunded < payment.amount

    def get_form(self, form_class: Any = None) -> Form:
        form: Form = super().get_form(form_class)
        left, amount = self.payment.amount - self.payment.refunded, form.fields["amount"]
        amount.label = f"Amount in {self.payment.currency}"
        amount.initial, amount.help_text = Decimal(plain(left)), f"Up to {left}."
        return form

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        # A second click would otherwise be told that less is left, and invited to try again.
        if first := self.payment.refunds.filter(metadata__request=self.key).first():
            messages.success(request, self._outcome(first))
            messages.info(request, "This form was sent before, so no further refund was made.")
            return redirect(self.get_success_url())
        return super().post(request, *args, **kwargs)

    def effect(self, form: Form) -> list[str]:
        paid = self.payment
        amount = payments.refundable(paid, Money(form.cleaned_data["amount"], paid.currency))
        on_account = paid.status == PaymentStatus.ON_ACCOUNT
        where = (
            "as a credit on account" if on_account else f"on {paid.stored_payment or 'the card'}"
        )
        return [
            f"{paid.account.name} gets {amount} back, {where}. This cannot be undone.",
            f"{paid.amount - paid.refunded - amount} of the {paid.amount} stays paid.",
            *([f"{paid.refunded} has been refunded before."] if paid.refunded else ()),
            "No order is cancelled, and no subscription changes.",
        ]

    def act(self, form: Form) -> str:
        amount = Money(form.cleaned_data["amount"], self.payment.currency)
        reason = form.cleaned_data["reason"]
        return self._outcome(
            payments.refund(self.context, self.payment, amount, reason=reason, request_key=self.key)
        )

    def _outcome(self, refund: TransactionPayment) -> str:
        """Good news is returned; any other is shown in its own colour."""
        if refund.is_settled:
            return f"Refunded {refund.amount}."
        if refund.is_open:
            news = f"The refund of {refund.amount} is not confirmed yet. A run will finish it."
            messages.warning(self.request, f"{news} Do not refund it again.")
        else:
            messages.error(self.request, f"The refund failed, and no money moved. {refund.message}")
        return ""


class FollowUp(PaymentAction):
    title = button = "Ask the processor again"
    icon = "sync"

    @staticmethod
    def applies_to(payment: TransactionPayment) -> bool:
        return payment.is_open and payment.code != HELD_AFTER_RESTORE

    def effect(self, form: Form) -> list[str]:
        self.require_applies()
        return ["The processor is asked what became of it, and a certain answer is recorded."]

    def act(self, form: Form) -> str:
        payment = payments.follow_up(self.context, self.payment)
        if payment.is_open:
            messages.warning(self.request, "The processor has no certain answer yet.")
            return ""
        return _standing(payment)


class ReferenceForm(Form):
    reference = forms.CharField(
        label="The processor's id for it",
        required=False,
        max_length=255,
        help_text="As its dashboard shows it. A later refund may need it.",
    )


class MarkPaid(PaymentAction):
    title = button = "Mark as paid"
    icon = "check"
    form_class = ReferenceForm

    def get_form(self, form_class: Any = None) -> Form:
        form: Form = super().get_form(form_class)
        # Without it, the charge would stay unmatched, and could be taken to pay for the next cycle.
        form.fields["reference"].required = self.payment.code == HELD_AFTER_RESTORE
        return form

    def effect(self, form: Form) -> list[str]:
        self.require_applies()
        return [
            f"You have seen {self.payment.amount} move in the processor's own records.",
            _NOT_ASKED if self.payment.code == HELD_AFTER_RESTORE else _ASKED_FIRST,
            "The refund counts as made."
            if self.payment.charge_id
            else "The charge counts as paid, and what it pays for is ordered.",
        ]

    def act(self, form: Form) -> str:
        return _standing(payments.mark_paid(self.context, self.payment, **form.cleaned_data))


class MarkNotTaken(PaymentAction):
    title = button = "Mark as not taken"
    icon = "block"

    def effect(self, form: Form) -> list[str]:
        self.require_applies()
        return [
            "You have made sure, in the processor's own records, that no money moved.",
            _ASKED_FIRST,
            "The amount can then be refunded anew."
            if self.payment.charge_id
            else "A subscription is then charged anew: if you are wrong, the customer pays twice.",
        ]

    def act(self, form: Form) -> str:
        return _standing(payments.mark_not_taken(self.context, self.payment))


class DismissAlert(PaymentAction):
    title = button = "Dismiss the alert"
    icon = "notifications_off"

    @staticmethod
    def applies_to(payment: TransactionPayment) -> bool:
        return payment.needs_staff and not payment.is_open

    def effect(self, form: Form) -> list[str]:
        self.require_applies()
        return ["The payment no longer asks for attention. No money moves."]

    def act(self, form: Form) -> str:
        payments.dismiss_alert(self.context, self.payment)
        return "The alert is dismissed."


def _standing(payment: TransactionPayment) -> str:
    return f"The payment's status is now “{payment.get_status_display()}”."
