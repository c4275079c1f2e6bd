import re
from datetime import date

import pytest
from django.apps import apps
from django.contrib import admin
from django.utils.html import strip_tags

from orders.models import Account, Order, OrderItem
from payments.models import Pace
from subscriptions.admin.links import page_of
from subscriptions.models import DailyFigures, Installment, Subscription, SubscriptionComponent
from tests.admin.pages import open_every_page


def test_every_model_has_a_page_or_is_part_of_one():
    pages = admin.site._registry
    shown = {*pages, *(inline.model for page in pages.values() for inline in page.inlines)}
    shown |= {DailyFigures, OrderItem, SubscriptionComponent}  # On pages that are not forms.
    shown |= {Pace}  # Nothing to see.
    ours = ("orders", "payments", "subscriptions")

    assert {m for app in ours for m in apps.get_app_config(app).get_models()} - shown == set()


def test_every_page_opens_before_there_is_any_data(admin_client):
    assert open_every_page(admin_client) > 40


def test_the_search_for_pages_refuses_a_page_number_that_it_does_not_have(admin_client, client):
    answers = [admin_client.get("/admin/search/", {"s": "a", "page": n}) for n in "1x09"]

    assert [answer.status_code for answer in answers] == [200, 404, 404, 404]
    assert client.get("/admin/search/?s=a").url.startswith("/admin/login/")


def test_a_pages_heading_does_not_name_the_app(admin_client):
    def heading(url):
        inside = re.search(r"<h1.*?</h1>", admin_client.get(url).text, re.DOTALL)[0]
        return " ".join(strip_tags(inside).split())

    assert heading("/admin/") == "Dashboard"
    assert heading("/admin/orders/taxrate/add/") == "Tax rates"


def test_records_write_dates_and_unit_prices_as_the_other_pages_do(shop, admin_client):
    shop.subscribe(price="0.125")
    shop.run("03-01")

    for model in (Order, Installment):
        page = admin_client.get(page_of(model.objects.get())).text
        assert ("Mar 1, 2027" in page, "March 1" in page, "$0.125" in page) == (True, False, True)


def test_a_subscriptions_page_shows_an_imported_end_date(shop, admin_client):
    url = page_of(shop.subscribe())
    assert "Expires" not in admin_client.get(url).text

    Subscription.objects.update(expires_on=date(2027, 9, 15))

    assert "On Sep 15, 2027, as imported" in admin_client.get(url).text


def test_saving_an_account_keeps_what_was_written_meanwhile(db, rf, admin_user):
    account = Account.objects.create(number="A-1", name="A")
    page, request = admin.site.get_model_admin(Account), rf.post("/")
    request.user = admin_user
    form = page.get_form(request, account)({"number": "A-1", "name": "B"}, instance=account)
    Account.objects.update(tax_exempt=True)

    page.save_model(request, form.save(commit=False), form, change=True)

    account.refresh_from_db()
    assert (account.name, account.tax_exempt) == ("B", True)


@pytest.mark.parametrize(
    "label",
    [
        "payments.TransactionPayment",
        "subscriptions.Installment",
        "subscriptions.Event",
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
