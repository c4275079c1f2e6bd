from collections.abc import Iterator, Sequence

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from unfold.contrib.filters.admin import RangeDateFilter

from payments.models import PaymentStatus, TransactionPayment
from subscriptions.admin.books import payment_actions as actions
from subscriptions.admin.books.base import OfAccount, RecordPage
from subscriptions.admin.cards import Button, Card, badge, facts, local
from subscriptions.admin.links import link, may_view, page_of
from subscriptions.admin.overview.attention import NeedsAttention
from subscriptions.reports.attention import alert_reason


@admin.register(TransactionPayment)
class PaymentAdmin(RecordPage):
    list_display = ("payment", "date", "account", "state", "amount", "given_back", "order")
    list_filter = (
        *(OfAccount, "status", "kind", "needs_staff", NeedsAttention),
        *(("date", RangeDateFilter), "storefront"),
    )
    list_select_related = ("account", "order")
    search_fields = (
        *("id", "key", "processor_reference", "order__number"),
        *("installments__subscription__reference", "account__number", "account__name"),
    )
    search_help_text = "Payment, order, subscription or account"
    has_timeline = True
    verbs: Sequence[tuple[str, type[actions.PaymentAction]]] = (
        ("refund", actions.Refund),
        ("follow_up", actions.FollowUp),
        ("mark_paid", actions.MarkPaid),
        ("mark_not_taken", actions.MarkNotTaken),
        ("dismiss_alert", actions.DismissAlert),
    )

    @admin.display(ordering="pk")
    def payment(self, payment: TransactionPayment) -> str:
        return _name(payment)

    @admin.display(description="Status", ordering="status")
    def state(self, payment: TransactionPayment) -> str:
        return _status(payment)

    @admin.display(description="Refunded")
    def given_back(self, payment: TransactionPayment) -> str:
        return str(payment.refunded or "")

    def alert(self, row: TransactionPayment) -> str:
        if row.needs_staff:
            return f"This payment needs attention. {alert_reason(row)}"
        if row.status == PaymentStatus.UNKNOWN:
            return "The processor did not say whether the money moved. Runs keep asking it."
        return ""

    def buttons(self, request: HttpRequest, row: TransactionPayment) -> Iterator[Button]:
        for verb, action in self.verbs:
            if action.applies_to(row) and request.user.has_perms(action.permissions):
                yield Button(action.title, action.icon, page_of(row, verb))

    def cards(self, request: HttpRequest, row: TransactionPayment) -> Iterator[Card]:
        yield facts(
            row.get_kind_display(),
            ("Status", _status(row)),
            ("Amount", row.amount),
            ("Refunded", row.refunded or None),
            ("Refund of", link(request, row.charge)),
            ("Date", row.date),
            ("Account", link(request, row.account)),
            ("Order", link(request, row.order)),
            ("Payment method", link(request, row.stored_payment)),
            ("Reason" if row.charge_id else "Description", row.description),
            ("Storefront", row.storefront),
        )
        yield facts(
            "At the processor",
            ("Processor", row.processor),
            ("Its id", row.processor_reference),
            ("Its answer", row.message),
            ("Its code", row.code),
            ("Started", local(row.created_at, row.storefront)),
            ("Finished", local(row.closed_at, row.storefront)),
            ("Idempotency key", row.key),
        )
        yield Card(
            "What it is for",
            [
                (
                    link(request, share.subscription),
                    link(request, share, f"No. {share.number}"),
                    *(share.due_date, share.total),
                )
                for share in row.installments.select_related("subscription").order_by("pk")
            ],
            ("Subscription", "Installment", "Due", "Amount"),
        )
        yield payments_card(request, "Refunds", row.refunds.all())


def payments_card(request: HttpRequest, title: str, payments: QuerySet[TransactionPayment]) -> Card:
    rows = [
        (link(request, payment, _name(payment)), payment.date, _status(payment), payment.amount)
        for payment in (payments.order_by("pk") if may_view(request, TransactionPayment) else ())
    ]
    return Card(title, rows, ("Payment", "Date", "Status", "Amount"))


def _name(payment: TransactionPayment) -> str:
    return f"{payment.get_kind_display()} {payment.pk}"


def _status(payment: TransactionPayment) -> str:
    label = payment.get_status_display()
    if payment.needs_staff:
        return badge("needs_staff", f"{label}: needs attention")
    if payment.charge_id and payment.status == PaymentStatus.SUCCEEDED:
        label = "Paid back"
    return badge(payment.status, label)
