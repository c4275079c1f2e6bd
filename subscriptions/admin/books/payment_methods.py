from collections.abc import Iterator
from functools import cached_property
from typing import Any, cast

from django import forms
from django.conf import settings
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.text import capfirst

from orders.models import Account
from payments.card_numbers import is_card_number
from payments.models import PURCHASE_ORDER, StoredPayment
from subscriptions.admin.base import Page, staff_context
from subscriptions.admin.books.base import OfAccount, RecordPage
from subscriptions.admin.cards import Button, Card, badge, facts
from subscriptions.admin.forms import DateField, Form
from subscriptions.admin.links import link, list_of, page_of
from subscriptions.admin.storefront_choice import storefront_field
from subscriptions.admin.views import ActionView
from subscriptions.errors import RefusedError
from subscriptions.models import FINAL_STATUSES, Subscription
from subscriptions.scope import scope_of
from subscriptions.services import payment_methods

_MOST_LISTED = 100


class MethodForm(Form):
    account = forms.ModelChoiceField[Account](
        None,
        label="Account number",
        to_field_name="number",
        widget=forms.TextInput,
        error_messages={"invalid_choice": "No account has this number."},
    )
    payment_type = forms.ChoiceField(label="Kind")
    token = forms.CharField(
        label="Token, or the purchase order's number",
        max_length=255,
        widget=forms.TextInput({"autocomplete": "off"}),
        help_text="Never a card number: save the card at the processor, and paste its token.",
    )
    display_name = forms.CharField(
        label="Card's name", required=False, max_length=100, help_text="Such as Visa 4242."
    )
    expiry_month = forms.IntegerField(required=False, min_value=1, max_value=12)
    expiry_year = forms.IntegerField(required=False, min_value=2000, max_value=2999)
    end_date = DateField(label="Purchase order's last day", required=False)

    def __init__(self, *, request: HttpRequest, **options: Any) -> None:
        super().__init__(**options)
        self.fields = {"storefront": storefront_field(request), **self.fields}
        scope = scope_of(request.user)
        storefronts = scope.storefronts()
        fields: dict[str, Any] = self.fields  # Each is known to be a field with choices.
        fields["account"].queryset = scope.narrow(Account.objects.all())
        codes = {*settings.PERENNIAL_PROCESSORS, *(c for s in storefronts for c in s.processors)}
        fields["payment_type"].choices = [(code, _kind(code)) for code in sorted(codes)]

    def clean(self) -> None:
        for name in ("token", "display_name"):
            if is_card_number(self.cleaned_data.get(name, "")):
                self.add_error(name, "This looks like a card number, which is never stored.")
                self.data = {**{key: self.data[key] for key in self.data}, name: ""}
        data = self.cleaned_data
        if not self.errors and bool(data["expiry_month"]) != bool(data["expiry_year"]):
            self.add_error("expiry_year", "Give both the month and the year, or neither.")


class AddMethod(ActionView):
    permissions = ("payments.add_storedpayment",)
    title = "Add a payment method"
    button = "Add it"
    form_class = MethodForm
    added: StoredPayment

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"request": self.request}

    def get_initial(self) -> dict[str, Any]:
        given = self.request.GET.get("account", "")
        known = given.isdecimal() and len(given) < 19
        account = known and self.scope.narrow(Account.objects.filter(pk=given)).first()
        return {"account": account.number if account else ""}

    def get_back_url(self) -> str:
        return list_of(StoredPayment)

    def get_success_url(self) -> str:
        return page_of(self.added)

    def effect(self, form: Form) -> list[str]:
        data = form.cleaned_data
        return [
            (
                f"{data['account'].name} gets a payment method at {data['storefront']}: "
                f"{_kind(data['payment_type'])}."
            ),
            "Nothing is charged. A subscription uses it once you change its payment method.",
        ]

    def act(self, form: Form) -> str:
        data = dict(form.cleaned_data)
        context, account = staff_context(self.request, data.pop("storefront")), data.pop("account")
        try:
            if data["payment_type"] == PURCHASE_ORDER:
                self.added = payment_methods.add_purchase_order(
                    context, account, data["token"], end_date=data["end_date"]
                )
            else:
                self.added = payment_methods.add_token(context, account, StoredPayment(**data))
        except ValidationError as error:
            raise RefusedError("invalid", " ".join(error.messages)) from error
        return f"Added {self.added}."


class DisableMethod(ActionView):
    permissions = ("payments.change_storedpayment",)
    button = "Disable it"

    @cached_property
    def method(self) -> StoredPayment:
        method: StoredPayment = self.find(StoredPayment.objects.all(), pk=self.kwargs["pk"])
        return method

    def get_title(self) -> str:
        return f"Disable {self.method}"

    def get_back_url(self) -> str:
        return page_of(self.method)

    def effect(self, form: Form) -> list[str]:
        count = _paid_by(self.method).count()
        return [
            f"{self.method} of {self.method.account.name} is never charged again.",
            f"Subscriptions that use it: {count}. Each stops at its next payment, unless it is "
            "given another payment method."
            if count
            else "No subscription uses it.",
        ]

    def act(self, form: Form) -> str:
        context = staff_context(self.request, self.method.storefront)
        return f"Disabled {payment_methods.remove_payment_method(context, self.method)}."


@admin.register(StoredPayment)
class StoredPaymentAdmin(RecordPage):
    list_display = ("name", "account", "kind", "state", "expires")
    list_filter = (OfAccount, "enabled", "hard_declined", "storefront")
    list_select_related = ("account", "storefront")
    search_fields = ("account__number", "account__name", "display_name")
    search_help_text = "Card's name or account"
    verbs = (("disable", DisableMethod),)

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return Page.has_add_permission(self, request)

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return cast("HttpResponse", AddMethod.as_view()(request))

    @admin.display(description="Payment method")
    def name(self, method: StoredPayment) -> str:
        return str(method)

    def kind(self, method: StoredPayment) -> str:
        return _kind(method.payment_type)

    @admin.display(description="Status")
    def state(self, method: StoredPayment) -> str:
        if not method.enabled:
            return badge("disabled", "Disabled")
        if method.hard_declined:
            return badge("declined", "Refused for good")
        if method.has_expired(method.storefront.date_of(method.storefront.now())):
            return badge("expired", "Expired")
        return badge("usable", "Usable")

    def expires(self, method: StoredPayment) -> object:
        if method.expiry_year:
            return f"{method.expiry_month:02}/{method.expiry_year}"
        return method.end_date

    def buttons(self, request: HttpRequest, row: StoredPayment) -> Iterator[Button]:
        if row.enabled and request.user.has_perms(DisableMethod.permissions):
            yield Button("Disable", "credit_card_off", page_of(row, "disable"))

    def cards(self, request: HttpRequest, row: StoredPayment) -> Iterator[Card]:
        yield facts(
            "Payment method",
            ("Status", self.state(row)),
            ("Account", link(request, row.account)),
            ("Kind", self.kind(row)),
            ("Number", row.token) if row.is_purchase_order else ("Token", _masked(row.token)),
            ("Expires", self.expires(row)),
            ("The account's default", "Yes" if row.is_default else "No"),
            ("Storefront", row.storefront),
        )
        using = _paid_by(row).select_related("product").order_by("reference")[:_MOST_LISTED]
        yield Card(
            "What it pays for",
            [(link(request, s), s.product.name, s.get_status_display()) for s in using],
            ("Subscription", "Product", "Status"),
        )


def _paid_by(method: StoredPayment) -> QuerySet[Subscription]:
    own = Subscription.objects.current().filter(account=method.account_id, stored_payment=method)
    return own.exclude(status__in=FINAL_STATUSES)


def _kind(code: str) -> str:
    return "Purchase order" if code == PURCHASE_ORDER else f"Card ({capfirst(code)})"


def _masked(token: str) -> str:
    """A short token would be given away by its end."""
    return f"••••{token[-4:] if len(token) >= 12 else ''}"
