"""The wording of emails about what has happened. Each gives None if it no longer holds."""

from collections.abc import Sequence
from dataclasses import replace

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from orders.models import Order, OrderItem
from payments.models import PaymentStatus, TransactionPayment
from subscriptions import wording
from subscriptions.context import Context
from subscriptions.engine.billing import Breakdown
from subscriptions.errors import FailureCode
from subscriptions.models import Email, Status, Subscription
from subscriptions.notifications.letters import Action, Letter, Line, line, link, manage, totals
from subscriptions.notifications.records import Records
from subscriptions.services.maps import conditions_map
from subscriptions.wording import day, money

_NOT_ABOUT_PAYING = (FailureCode.PRODUCT_DISABLED, FailureCode.ADDRESS_INCOMPLETE)
_MOST_ALERT_LINES = 20


def confirmation(records: Records, email: Email) -> Letter:
    context, order = records.context, records.orders[email.about["order"]]
    charge = next((p for p in order.payments.all() if p.is_settled and not p.charge_id), None)
    paragraphs = [_("Thank you for your order."), _how_paid(charge, order)]
    if any(item.subscription_id for item in order.items.all()):
        paragraphs.append(_("You can manage or cancel your subscriptions online."))
    return Letter(
        subject=_("Your order %(number)s is confirmed") % {"number": order.number},
        paragraphs=paragraphs,
        lines=[line(context, i, *_agreed(i), amount=i.subtotal) for i in order.items.all()],
        totals=totals(order),
        ship_to=order.ship_to.lines if order.ship_to else (),
        action=_see_order(context, order),
    )


def _agreed(item: OrderItem) -> list[str]:
    if (s := item.subscription) is None:
        return []
    sentences = wording.plan(conditions_map(s))
    if s.order_next_date:
        sentences.append(_("The next delivery is on %(day)s.") % {"day": day(s.order_next_date)})
    if s.installment_next_date:
        values = {"day": day(s.installment_next_date), "price": money(s.current_price)}
        sentences.append(_("The next payment is on %(day)s, at %(price)s each.") % values)
    if s.current_price != s.recurring_price:
        price = money(s.recurring_price)
        sentences.append(_("The regular price is %(price)s each.") % {"price": price})
    return [" ".join(sentences)]


def receipt(records: Records, email: Email) -> Letter:
    """Of a charge, with its order if it has one, or of an order that had no charge."""
    context = records.context
    if "payment" not in email.about:
        return _order_placed(context, records.orders[email.about["order"]])
    payment = records.payments[email.about["payment"]]
    shares = list(payment.installments.all())
    letter = Letter(
        subject=_("Your receipt for %(amount)s") % {"amount": money(payment.amount)},
        paragraphs=[_how_paid(payment, None)],
        lines=[
            line(
                context,
                _as_charged(i.subscription, i.quantity),
                _count(i.number, i.subscription.installment_count),
                amount=i.subtotal,
            )
            for i in shares
        ],
        totals=totals(Breakdown.sum_of(shares, payment.currency)),
        action=manage(context, [i.subscription for i in shares]),
    )
    if payment.order_id is None:
        return letter
    placed = _order_placed(context, records.orders[payment.order_id])
    paragraphs = [placed.paragraphs[0], *letter.paragraphs]
    return replace(placed, subject=letter.subject, paragraphs=paragraphs)


def _as_charged(subscription: Subscription, quantity: int) -> OrderItem:
    s = subscription
    return OrderItem(subscription=s, product=s.product, term=s.term, quantity=quantity)


def _count(number: int, count: int | None) -> str:
    values = {"number": number, "count": count}
    return _("Payment %(number)d of %(count)d") % values if count else ""


def _order_placed(context: Context, order: Order) -> Letter:
    values = {"number": order.number, "day": day(order.order_date, "long")}
    return Letter(
        subject=_("Your order %(number)s has been placed") % values,
        paragraphs=[
            _("We placed your order %(number)s on %(day)s.") % values,
            _how_paid(None, order),
        ],
        lines=[
            line(context, item, amount=item.subtotal if order.total else None)
            for item in order.items.all()
        ],
        totals=totals(order) if order.total else (),
        ship_to=order.ship_to.lines if order.ship_to else (),
        action=_see_order(context, order),
    )


def _how_paid(payment: TransactionPayment | None, order: Order | None) -> str:
    if payment and payment.status == PaymentStatus.SUCCEEDED:
        return _("We charged %(amount)s to %(method)s on %(day)s.") % _described(payment)
    amount = payment.amount if payment else order.total if order else None
    if amount:
        return _("We will invoice you for %(amount)s.") % {"amount": money(amount)}
    return _("There is nothing to pay for this order.")


def _described(payment: TransactionPayment) -> dict[str, str]:
    return {
        "amount": money(payment.amount),
        "method": str(payment.stored_payment or payment.payment_type),
        "day": day(payment.date, "long"),
    }


def _see_order(context: Context, order: Order) -> Action:
    return Action(_("View your order"), link(context, "order", number=order.number))


def payment_failed(records: Records, email: Email) -> Letter | None:
    if "payment" not in email.about:
        code = email.about["code"]
        stopped = [s for s in records.subscriptions(email) if s.failure_code == code]
        return _failure(records.context, [s for s in stopped if s.is_failing], [])
    payment = records.payments[email.about["payment"]]
    failing = [
        i.subscription
        for i in payment.installments.all()
        if i.subscription.is_failing
        and i.subscription.stored_payment_id == payment.stored_payment_id
        and records.latest_attempts[i.subscription_id] == i.pk
    ]
    opening = _("We could not charge %(amount)s to %(method)s on %(day)s.") % _described(payment)
    return _failure(records.context, failing, [opening])


def _failure(
    context: Context, failing: Sequence[Subscription], opening: Sequence[str]
) -> Letter | None:
    if not failing:
        return None
    first = failing[0]
    subject = _("Your payment did not go through")
    action = Action(_("Fix your payment"), link(context, "subscription-pay", id=first.pk))
    if first.failure_code in _NOT_ABOUT_PAYING:
        subject, action = _("We could not place your order"), manage(context, failing)
    if first.retry_date:
        outlook = _("We will try again on %(day)s. You can also pay now, or use another card.")
        outlook %= {"day": day(first.retry_date, "long")}
    else:
        outlook = _("Nothing more will be delivered or charged until this is fixed.")
    return Letter(
        subject=subject,
        paragraphs=[" ".join([*opening, str(FailureCode(first.failure_code).label)]), outlook],
        lines=[line(context, s) for s in failing],
        action=action,
    )


def cancelled(records: Records, email: Email) -> Letter | None:
    named = [s for s in records.subscriptions(email) if s.reference in email.about["subscriptions"]]
    ending = [s for s in named if s.cancel_on or s.status == Status.CANCELLED]
    if not ending:
        return None
    return Letter(
        subject=ngettext(
            "Your subscription is cancelled", "Your subscriptions are cancelled", len(ending)
        ),
        paragraphs=[_("This confirms your cancellation. Thank you for having been with us.")],
        lines=[line(records.context, s, " ".join(_what_is_left(s))) for s in ending],
        action=manage(records.context, ending),
    )


def _what_is_left(s: Subscription) -> list[str]:
    if s.is_final or s.cancel_on is None:
        return [_("It has ended. Nothing more will be delivered or charged.")]
    sentences = [_("It ends on %(day)s.") % {"day": day(s.cancel_on, "long")}]
    if count := max((s.order_limit or 0) - s.orders_delivered, 0):
        text = ngettext(
            "%(count)d delivery is still to come.", "%(count)d deliveries are still to come.", count
        )
        sentences.append(text % {"count": count})
    if count := max((s.installment_limit or 0) - s.installments_settled, 0):
        text = ngettext(
            "%(count)d payment is still due.", "%(count)d payments are still due.", count
        )
        return [*sentences, text % {"count": count}]
    return [*sentences, _("Nothing more will be charged.")] if s.installment_period else sentences


def refund(records: Records, email: Email) -> Letter:
    context, payment = records.context, records.payments[email.about["payment"]]
    values = _described(payment)
    if payment.status == PaymentStatus.SUCCEEDED:
        paragraphs = [
            _("We refunded %(amount)s to %(method)s on %(day)s.") % values,
            _("It can take a few days to appear on your statement."),
        ]
    else:
        paragraphs = [_("We credited %(amount)s to your account on %(day)s.") % values]
    return Letter(
        subject=_("Your refund of %(amount)s") % values,
        paragraphs=paragraphs,
        action=_see_order(context, payment.order) if payment.order else manage(context, []),
    )


def staff_alert(records: Records, email: Email) -> Letter | None:
    if not email.user.is_staff:
        return None
    lines = [
        Line(
            _("Payment %(id)s") % {"id": pk},
            [reason],
            url=settings.SITE_URL + reverse("admin:payments_transactionpayment_change", args=[pk]),
        )
        for pk, reason in email.about.get("payments", {}).items()
        if int(pk) in records.needing_staff
    ]
    lines += [
        Line(_("Subscription %(reference)s") % {"reference": reference}, [reason])
        for reference, reason in email.about.get("subscriptions", {}).items()
    ]
    if not lines:
        return None
    paragraphs = [_("The customers concerned have not been told.")]
    if len(lines) > _MOST_ALERT_LINES:
        paragraphs.append(_("These are the first %(count)d.") % {"count": _MOST_ALERT_LINES})
    subject = ngettext("%(count)d problem needs staff", "%(count)d problems need staff", len(lines))
    return Letter(
        subject=subject % {"count": len(lines)},
        paragraphs=paragraphs,
        lines=lines[:_MOST_ALERT_LINES],
        action=Action(_("Open the admin"), settings.SITE_URL + reverse("admin:index")),
    )


def webhook_disabled(records: Records, email: Email) -> Letter | None:
    disabled = records.context.storefront.webhook_endpoints.filter(enabled=False)
    endpoint = disabled.filter(pk=email.about["endpoint"]).first()
    if not (endpoint and email.user.is_staff):
        return None
    page = reverse("admin:subscriptions_webhookendpoint_change", args=[endpoint.pk])
    return Letter(
        subject=f"{endpoint} was switched off",
        paragraphs=[
            endpoint.disabled_reason,
            "It hears of no new events until you switch it on again.",
            "What is waiting then goes out, and you can resend what was given up.",
        ],
        action=Action("Open the endpoint", settings.SITE_URL + page),
    )
