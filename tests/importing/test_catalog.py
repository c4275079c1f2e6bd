from decimal import Decimal

import pytest

from orders.models import PriceListItem, Product
from orders.money import Money
from subscriptions.importing import ImportRefusedError, import_catalog
from subscriptions.importing.catalog import Tally
from subscriptions.models import SubProdTerm, Subscription
from tests.importing.files import MONTHLY, csv_file, load, sample

BEANS = {"sku": "BEANS-1KG", "term": "beans-monthly", "price": "19.00"}


@pytest.fixture
def stocked(shop):
    import_catalog(sample("catalog.csv"), shop)
    return shop


def test_the_sample_gives_kits_terms_phases_and_prices(stocked):
    prices = PriceListItem.objects.values_list("term__code", "recurring_price", "upfront_price")

    assert set(prices) == {
        (None, 21, None),
        (None, Decimal("4.50"), None),
        ("beans-monthly", Decimal("18.50"), None),
        ("beans-monthly/phase-1", Decimal("9.25"), None),
        ("beans-prepaid", 199, None),
        ("kit-fortnightly", 39, None),
        ("grinder-12", 95, 150),
    }
    term = SubProdTerm.objects.get(code="kit-fortnightly")
    assert (term.trial_days, term.minimum_installments, term.order_period) == (14, 3, (2, "week"))
    assert list(map(str, term.product.components.all())) == ["BEANS-1KG x 2", "FILTER-100 x 1"]


def test_a_second_import_changes_nothing(stocked):
    report = import_catalog(sample("catalog.csv"), stocked)

    assert (report.products, report.terms) == (Tally(0, 0, 4), Tally(0, 0, 4))
    assert (report.phases, report.prices) == (Tally(0, 0, 1), Tally(0, 0, 7))


def test_a_file_of_prices_leaves_the_terms_as_they_are(stocked):
    report = import_catalog(csv_file(BEANS), stocked)

    assert (report.terms, report.prices) == (Tally(0, 0, 1), Tally(0, 1, 0))
    term = SubProdTerm.objects.get(code="beans-monthly")
    assert (term.prices.get().recurring_price, term.modifiers.get().enabled) == (19, True)


def test_a_dropped_phase_is_disabled(stocked):
    import_catalog(csv_file(BEANS | {"price_phases": ""}), stocked)

    assert not SubProdTerm.objects.get(code="beans-monthly/phase-1").enabled


def test_phases_must_fit_in_their_term(stocked):
    row = BEANS | {"order_count": "2", "price_phases": "3 x 5.00"}

    with pytest.raises(ImportRefusedError, match="The phases last 3 installments"):
        import_catalog(csv_file(row), stocked)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"order_count": "2"}, "The phases last 3 installments, but the term has only 2"),
        ({"installment_every": ""}, "Price phases need an installment schedule"),
    ],
)
def test_phases_that_a_file_leaves_alone_must_still_fit(stocked, change, message):
    import_catalog(csv_file(BEANS | {"price_phases": "3 x 5.00"}), stocked)

    with pytest.raises(ImportRefusedError, match=message):
        import_catalog(csv_file(BEANS | change), stocked)

    import_catalog(csv_file(BEANS | change | {"price_phases": ""}), stocked)
    assert import_catalog(csv_file(BEANS | change), stocked).terms == Tally(0, 0, 1)


def test_a_new_phase_takes_a_free_code(stocked):
    SubProdTerm.objects.filter(code="beans-monthly/phase-1").update(code="beans-monthly/phase-2")

    import_catalog(csv_file(BEANS | {"price_phases": "1 x 5.00 | 1 x 6.00"}), stocked)

    codes = SubProdTerm.objects.exclude(parent=None).values_list("code", flat=True)
    assert list(codes) == ["beans-monthly/phase-2", "beans-monthly/phase-1"]


def test_running_subscriptions_keep_their_price_and_kit(stocked):
    load(stocked, csv_file(MONTHLY | {"sku": "BREW-KIT", "term": "kit-fortnightly"}))
    kit = {"sku": "BREW-KIT", "term": "kit-fortnightly", "components": "GRINDER x 1", "price": "1"}
    import_catalog(csv_file(kit), stocked)

    subscription = Subscription.objects.get()
    assert list(map(str, subscription.product.components.all())) == ["GRINDER x 1"]
    assert list(map(str, subscription.kit)) == ["BEANS-1KG x 2", "FILTER-100 x 1"]
    assert subscription.recurring_price == Money(10, "USD")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (BEANS | {"order_every": "monthly"}, "line 4, price: Line 3 already sets this price"),
        (BEANS | {"currency": "EUR", "order_every": "weekly"}, "term: Line 3 gives this term"),
        ({"sku": "BOX", "components": "NOPE x 1"}, "There is no product “NOPE”"),
        ({"sku": "BOX", "components": "BREW-KIT x 1"}, "is a kit"),
        ({"sku": "BOX", "price": "1", "order_every": "weekly"}, "needs a term"),
    ],
)
def test_a_bad_row_changes_nothing(stocked, row, message):
    file = csv_file({"sku": "NEW"}, BEANS | {"order_every": "monthly"}, row)
    with pytest.raises(ImportRefusedError, match=message):
        import_catalog(file, stocked)

    assert Product.objects.count() == 4
