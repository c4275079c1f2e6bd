from decimal import Decimal

import pytest
from django.contrib.admin.models import LogEntry

from orders.money import plain
from subscriptions.admin.catalog.preview import previews
from subscriptions.models import SubProdTerm
from subscriptions.services import SubscriptionHooks
from tests.admin.filling import as_shown, errors, rows
from tests.admin.office import staff_client
from tests.shop import Shop, short

TERMS = "/admin/subscriptions/subprodterm/"


def club(shop):
    """Three months at 18.50, the first at 9.25."""
    price = {"price_list": shop.prices.pk, "enabled": "on"}
    return {
        "storefront": shop.storefront.pk,
        "product": shop.product.pk,
        "enabled": "on",
        "code": "club",
        "name": "Club",
        "sequence": 0,
        "timing": "advance",
        "order_frequency": 1,
        "order_frequency_uom": "month",
        "order_count": 3,
        "ignore_installment_frequency": "on",
        "trial_days": 0,
        "minimum_installments": 0,
        **rows("modifiers", {"sequence": 1, "installment_count": 1, "enabled": "on"}),
        **rows(
            "prices",
            price | {"recurring_price": "18.50"},
            price | {"recurring_price": "9.25", "phase": 1},
        ),
        **rows("translations", {"locale": "de", "display_name": "Klub"}),
    }


def test_a_term_is_previewed_and_added_whole_and_then_sells_as_shown(shop):
    client = staff_client("Catalogue", shop.storefront)

    preview = client.post(f"{TERMS}add/", club(shop) | {"_preview": 1})
    assert (preview.text.count("$9.25"), preview.text.count("$18.50")) == (1, 2)
    assert (SubProdTerm.objects.count(), LogEntry.objects.count()) == (0, 0)

    client.post(f"{TERMS}add/", club(shop))
    term = SubProdTerm.objects.get(parent=None)
    assert list(client.get(TERMS).context["cl"].result_list) == [term]
    assert term.display_names("de")["display_name"] == "Klub"
    shop.checkout("01-31", term)
    shop.run_daily("02-01", "05-01")
    assert shop.charges == [("01-31", "9.25"), ("02-28", "18.50"), ("03-31", "18.50")]

    page = f"{TERMS}{term.pk}/change/"
    client.post(page, as_shown(client, page) | {"order_count": 12})
    term.refresh_from_db()
    assert (term.order_count, term.installment_count) == (12, 12)


@pytest.mark.parametrize(
    "conditions",
    [
        {"trial_days": 14, "upfront": "3.00", "n": 3, "phases": [(1, "5.00")]},
        {"orders": "2 weeks", "installments": "2 months", "n": 4, "m": 1, "auto_renew": True},
        {"timing": "arrears", "phases": [(2, "5.00")]},
    ],
)
def test_the_preview_is_what_the_run_then_does(shop, conditions):
    term = shop.term(**conditions)

    (preview,) = previews(shop.context("01-31"), term)

    shop.checkout("01-31", term)
    shop.run_daily("01-31", "05-01")
    steps = [
        step for step in preview.steps if short(step.date) <= "05-01" and step.date.year == 2027
    ]
    assert [(short(s.date), plain(s.amount)) for s in steps if s.amount] == shop.charges
    assert [short(s.date) for s in steps if s.delivery] == shop.order_dates


def test_an_impossible_term_is_refused_at_its_field(shop):
    client, other = staff_client("Catalogue"), Shop("other")
    shop.term(code="taken")
    separate = {"ignore_installment_frequency": "", "installment_frequency": 3}
    cases = [
        ({"modifiers-0-installment_count": 4}, "modifiers", "last 4 installments, but the term"),
        (separate, "installment_frequency_uom", "both a frequency and a unit"),
        (separate | {"installment_frequency_uom": "month"}, "installment_count", "need a count"),
        ({"minimum_installments": 4}, "minimum_installments", "more than the installment count"),
        ({"prices-0-price_list": other.prices.pk}, "prices-0-__all__", "term's storefront"),
        ({"prices-1-phase": 2}, "prices-1-phase", "There is no phase 2."),
        ({"prices-1-phase": ""}, "prices-1-price_list", "already has that price"),
        ({"prices-TOTAL_FORMS": 1}, "prices", "Phase 1 has no price."),
        ({"prices-1-upfront_price": "1"}, "prices-1-upfront_price", "regular price"),
        ({"prices-0-recurring_price": "1.234"}, "prices-0-recurring_price", "two ways"),
        ({"translations-0-locale": "german"}, "translations-0-locale", "not a locale"),
        ({"code": "taken"}, "__all__", "already exists"),
        ({"storefront": ""}, "storefront", "required"),
    ]
    for change, field, reason in cases:
        assert reason in errors(client.post(f"{TERMS}add/", club(shop) | change))[field]

    preview = client.post(f"{TERMS}add/", club(shop) | {"_preview": 1, "name": ""})
    assert preview.context["problems"] == ["Name: This field is required."]
    assert SubProdTerm.objects.count() == 1


def test_phases_are_repriced_and_dropped_but_kept_once_sold(shop):
    client, term = staff_client("Catalogue"), shop.term(phases=[(1, "2.00"), (2, "5.00")])
    page = f"{TERMS}{term.pk}/change/"

    changes = {"modifiers-0-DELETE": "on", "prices-2-recurring_price": "6"}
    client.post(page, as_shown(client, page) | changes)
    prices = shop.prices.items.order_by("pk").values_list(
        "term__installment_count", "recurring_price"
    )
    assert list(prices) == [(None, Decimal(10)), (2, Decimal(6))]

    shop.checkout("03-01", term)
    dropped = client.post(page, as_shown(client, page) | {"modifiers-0-DELETE": "on"})
    assert errors(dropped) == {"modifiers": "Subscriptions refer to phase 1. Disable it instead."}
    deleted = client.post(f"{TERMS}{term.pk}/delete/", {"post": "yes"})
    assert "and subscriptions refer to “Every month”. Disable it instead." in deleted.text
    assert staff_client("Read-only").get(page).text.count("Regular") == 1


def test_a_page_whose_phase_was_deleted_meanwhile_saves_nothing(shop):
    client, term = staff_client("Catalogue"), shop.term(phases=[(1, "2.00")])
    page = f"{TERMS}{term.pk}/change/"
    stale = as_shown(client, page) | {"name": "Renamed"}
    term.modifiers.all().delete()

    assert "modifiers-0-id" in errors(client.post(page, stale))
    assert "prices-1-id" in errors(client.post(page, stale | {"modifiers-0-DELETE": "on"}))


def test_limited_staff_reach_no_other_storefronts_terms(shop):
    other = Shop("other", name="Elsewhere")
    theirs, client = other.term(), staff_client("Catalogue", shop.storefront)

    assert "Elsewhere" not in client.get(f"{TERMS}add/").text
    assert client.get(f"{TERMS}{theirs.pk}/change/").status_code == 302
    assert "storefront" in errors(client.post(f"{TERMS}add/", club(other)))


def test_a_hook_that_raises_is_named_in_place_of_the_preview(shop, admin_client, use_hooks):
    @use_hooks
    class Careless(SubscriptionHooks):
        def calculate_target_date(self, *arguments, **options):
            raise LookupError("No <calendar>")

    preview = admin_client.post(f"{TERMS}add/", club(shop) | {"_preview": 1})
    assert not SubProdTerm.objects.exists()
    page = admin_client.get(f"{TERMS}{shop.term().pk}/change/")
    assert all("LookupError: No &lt;calendar&gt;" in each.text for each in (preview, page))
