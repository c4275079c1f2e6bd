"""The one page that fixes a failed payment."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from payments.models import PaymentStatus
from subscriptions.drafts import Map
from subscriptions.errors import FailureCode, RefusedError
from subscriptions.models import Subscription
from subscriptions.services import access, changes, outlook, payments
from subscriptions.web.account.forms import FieldsForm
from subscriptions.web.account.order_changes import PaymentMethod

#: Failures that no payment can fix.
NOT_ABOUT_PAYING = (FailureCode.PRODUCT_DISABLED, FailureCode.ADDRESS_INCOMPLETE, FailureCode.FAULT)


class Pay(PaymentMethod):
    """Choose a payment method, the same or another, and pay what is overdue with it at once."""

    template_name = "account/pay.html"
    slug = "pay"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        access.require(access.may_change(self.context, self.subscription))
        if "returned" in request.GET:
            if payment := changes.open_payment(self.subscription):
                payments.follow_up(self.context, payment)
            return self._outcome()
        return self._form_page(FieldsForm(self.fields(), initial=request.GET.dict()))

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        access.require(access.may_change(self.context, self.subscription))
        if not self.subscription.is_failing or request.POST.get("seen") != self._last_attempt():
            return self._outcome()  # A second click: the first has been answered.
        form = FieldsForm(self.fields(), request.POST)
        if not form.is_valid():
            return self._form_page(form)
        try:
            self._pay(form.cleaned_data)
        except RefusedError as refusal:
            form.add_error(None, refusal.message)
            return self._form_page(form)
        payment = changes.open_payment(self.subscription)
        if payment and payment.status == PaymentStatus.AWAITING_SHOPPER and payment.action_url:
            return redirect(payment.action_url)
        return self._outcome()

    def _pay(self, data: Map) -> None:
        self.make(self.context, data)
        for warning in self._left_out:
            messages.warning(self.request, warning)
        return_url = self.request.build_absolute_uri(f"{self.request.path}?returned=1")
        changes.pay_now(self.context, self.subscription, return_url=return_url)

    def _last_attempt(self) -> str:
        ids = self.subscription.installments.order_by("pk").values_list("pk", flat=True)
        return str(ids.last() or 0)

    def _outcome(self) -> HttpResponse:
        live = access.live_generation(self.context, self.subscription).get()
        payment = changes.open_payment(live)
        if payment and payment.status != PaymentStatus.AWAITING_SHOPPER:
            messages.info(self.request, _("Your payment is in progress. You need do nothing more."))
        elif payment or live.is_failing:
            messages.error(self.request, _("The payment did not go through. Nothing was charged."))
            return redirect(self.request.path)
        elif any(each.cycle.installment for each in self._due_by_today(live)):
            messages.success(self.request, _("Thank you. We will collect what is due shortly."))
        else:
            messages.success(self.request, _("Thank you. Nothing is overdue any more."))
        return self.back()

    def _due_by_today(self, live: Subscription) -> list[outlook.Upcoming]:
        return outlook.project(self.context, [live], self.context.today)

    def _form_page(self, form: FieldsForm) -> HttpResponse:
        s, payment = self.subscription, changes.open_payment(self.subscription)
        return self.page(
            form=form,
            seen=self._last_attempt(),
            in_progress=payment
            and payment.status not in (PaymentStatus.AWAITING_SHOPPER, PaymentStatus.UNAVAILABLE),
            payable=s.is_failing and s.failure_code not in NOT_ABOUT_PAYING,
            due=self._due(),
            **self.extras(),
        )

    def _due(self) -> list[outlook.Upcoming]:
        """What paying now would charge, along with what is merged into it."""
        if not self.subscription.is_failing:
            return []
        own, today = self.subscription, self.context.today
        on_the_method = own.account.subscriptions.current().filter(
            storefront=self.storefront, stored_payment=own.stored_payment_id
        )
        pictures = list(on_the_method.for_serving())
        for picture in pictures:  # Never saved.
            picture.revive(today)
        return [
            each
            for each in outlook.project(self.context, pictures, today)
            if each.cycle.subscription.reference == own.reference
        ]
