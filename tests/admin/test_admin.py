import pytest
from django.apps import apps
from django.contrib import admin

from orders.models import Account, OrderItem
from payments.models import Pace
from subscriptions.models import DailyFigures, SubscriptionComponent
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
