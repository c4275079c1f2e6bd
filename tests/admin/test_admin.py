from decimal import Decimal

import pytest
from django.apps import apps
from django.contrib import admin
from django_celery_beat.models import PeriodicTask

from orders.models import Account, Product, Storefront
from orders.money import Money
from payments.models import StoredPayment
from tests.admin.pages import open_every_page

GERMAN = {"accept-language": "de"}
STOREFRONT = {
    "slug": "eu",
    "name": "Europe",
    "time_zone": "Europe/Berlin",
    "currencies": '["EUR"]',
    "default_locale": "de",
    "hooks": "default",
    "processors": "",
    "retry_days": "",
    "catch_up": "one",
    "merge": "bundle",
}


@pytest.fixture
def europe(admin_client):
    admin_client.post("/admin/orders/storefront/add/", STOREFRONT)
    return Storefront.objects.get(slug="eu")


def test_every_model_has_a_page_or_is_part_of_one():
    pages = admin.site._registry
    shown = {*pages, *(inline.model for page in pages.values() for inline in page.inlines)}
    ours = ("orders", "payments", "subscriptions")

    assert {m for app in ours for m in apps.get_app_config(app).get_models()} - shown == set()


def test_every_page_opens_before_there_is_any_data(admin_client):
    assert open_every_page(admin_client) > 40


def test_a_storefront_added_here_is_scheduled(europe):
    assert PeriodicTask.objects.get().kwargs == '{"slug": "eu"}'


def test_a_live_storefront_cannot_become_a_sandbox(admin_client, europe):
    changes = {"name": "EU", "sandbox": "on", "slug": "other"}

    admin_client.post(f"/admin/orders/storefront/{europe.pk}/change/", STOREFRONT | changes)

    europe.refresh_from_db()
    assert (europe.name, europe.slug, europe.sandbox) == ("EU", "eu", False)


def test_a_german_price_is_read_and_shown_with_its_comma(admin_client, europe):
    prices = europe.price_lists.create(name="Retail", currency="EUR")
    tea = Product.objects.create(sku="TEA", name="Tea")
    form = {"price_list": prices.pk, "product": tea.pk, "recurring_price": "3,33"}

    admin_client.post("/admin/orders/pricelistitem/add/", form, headers=GERMAN)

    price = prices.items.get()
    assert price.recurring_price == Decimal("3.33")
    page = admin_client.get(f"/admin/orders/pricelistitem/{price.pk}/change/", headers=GERMAN)
    assert 'value="3,3300"' in page.text
    assert 'data-field-name="product"' in page.text  # A search, not a list of all.


def test_a_german_shipping_rate_is_read_in_its_currency(admin_client, europe):
    form = {"storefront": europe.pk, "country": "DE", "currency": "EUR", "amount": "3,33"}

    admin_client.post("/admin/orders/shippingrate/add/", form, headers=GERMAN)

    assert europe.shipping_rates.get().amount == Money("3.33", "EUR")


def test_saving_a_payment_method_keeps_what_a_run_wrote_meanwhile(europe, rf, admin_user):
    account = Account.objects.create(number="A-1", name="A")
    card = europe.stored_payments.create(account=account, payment_type="stripe", token="pm_1")
    page, request = admin.site.get_model_admin(StoredPayment), rf.post("/")
    request.user = admin_user
    form = page.get_form(request, card)({"display_name": "Visa", "enabled": "on"}, instance=card)
    StoredPayment.objects.update(hard_declined=True)

    page.save_model(request, form.save(commit=False), form, change=True)

    card.refresh_from_db()
    assert (card.display_name, card.hard_declined) == ("Visa", True)


@pytest.mark.parametrize(
    "label",
    [
        "payments.TransactionPayment",
        "subscriptions.Installment",
        "subscriptions.Event",
        "subscriptions.Subscription",
        "subscriptions.Run",
    ],
)
def test_not_even_a_superuser_edits_the_engines_records(label, rf, admin_user):
    page, request = admin.site.get_model_admin(apps.get_model(label)), rf.get("/")
    request.user = admin_user

    assert page.get_model_perms(request) == {
        "add": False,
        "change": False,
        "delete": False,
        "view": True,
    }
