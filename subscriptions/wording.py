"""Plans, money and dates in a shopper's words, in the active language."""

from datetime import date

from babel.dates import format_date
from babel.numbers import format_currency
from django.utils.translation import get_language, ngettext
from django.utils.translation import gettext as _

from orders.money import Money, plain
from orders.translations import babel_locale
from subscriptions.drafts import Map
from subscriptions.schedule import Timing, Unit


def money(amount: Money) -> str:
    """With the currency's places, and more only where a unit price has them."""
    locale = babel_locale(get_language() or "en")
    places = len(plain(amount).partition(".")[2])
    pattern = locale.currency_formats["standard"].pattern.replace(
        "0.00", "0." + "0" * places if places else "0"
    )
    return format_currency(
        amount.amount, amount.currency.code, pattern, locale, currency_digits=False
    )


def day(value: date, length: str = "medium") -> str:
    return format_date(value, length, babel_locale(get_language() or "en"))


def every(frequency: int, unit: str) -> str:
    """Such as “every month” or “every 2 weeks”."""
    phrases: dict[str, tuple[str, str]] = {
        Unit.DAY: (_("every day"), _("every %(count)d days")),
        Unit.WEEK: (_("every week"), _("every %(count)d weeks")),
        Unit.MONTH: (_("every month"), _("every %(count)d months")),
        Unit.YEAR: (_("every year"), _("every %(count)d years")),
    }
    one, several = phrases[unit]
    return one if frequency == 1 else several % {"count": frequency}


def plan(conditions: Map) -> list[str]:
    """A term's or a subscription's map as sentences: deliveries, payments, minimum, renewal."""
    sentences = (deliveries, payments, minimum, renewal)
    return [sentence for say in sentences if (sentence := say(conditions))]


def deliveries(conditions: Map) -> str:
    if not conditions["order_frequency"]:
        return _("Delivered once.")
    count = conditions["order_count"]
    values = {
        "count": count,
        "every": every(conditions["order_frequency"], conditions["order_frequency_uom"]),
    }
    if count is None:
        return _("A delivery %(every)s.") % values
    return _("One delivery.") if count == 1 else _("%(count)d deliveries, one %(every)s.") % values


def payments(conditions: Map) -> str:
    if not conditions["installment_frequency"]:
        return _("Each delivery is invoiced.")
    count = conditions["installment_count"]
    if conditions["ignore_installment_frequency"] and count == conditions["order_count"]:
        return _("You pay with each delivery.")
    values = {
        "count": count,
        "every": every(
            conditions["installment_frequency"], conditions["installment_frequency_uom"]
        ),
    }
    if count is None:
        return _("A payment %(every)s.") % values
    if count > 1:
        return _("%(count)d payments, one %(every)s.") % values
    if conditions["timing"] == Timing.ADVANCE:
        return _("One payment, in advance.")
    return _("One payment, in arrears.")


def minimum(conditions: Map) -> str:
    if not (count := conditions["minimum_installments"]):
        return ""
    return ngettext(
        "You commit to at least %(count)d payment.",
        "You commit to at least %(count)d payments.",
        count,
    ) % {"count": count}


def renewal(conditions: Map) -> str:
    if not (conditions["order_count"] or conditions["installment_count"]):
        return _("It goes on until you cancel.")
    if conditions["auto_renew"]:
        return _("It then renews automatically, until you cancel.")
    return _("It then ends by itself.")
