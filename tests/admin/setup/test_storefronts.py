import pytest
from django_celery_beat.models import PeriodicTask

from orders.models import Storefront
from tests.admin.filling import as_shown, errors
from tests.admin.office import staff_client

STOREFRONTS = "/admin/orders/storefront/"
EUROPE = {
    "slug": "eu",
    "name": "Europe",
    "time_zone": "Europe/Berlin",
    "currencies": "eur, CHF",
    "default_locale": "de",
    "hooks": "default",
    "processors": "card: stripe",
    "retry_days": "2, 5",
    "catch_up": "one",
    "merge": "bundle",
}


@pytest.fixture
def europe(admin_client):
    admin_client.post(f"{STOREFRONTS}add/", EUROPE)
    return Storefront.objects.get(slug="eu")


def test_settings_are_typed_and_shown_in_words(admin_client, europe):
    page = f"{STOREFRONTS}{europe.pk}/change/"

    assert (europe.currencies, europe.retry_days) == (["EUR", "CHF"], [2, 5])
    assert europe.processors == {"card": "stripe"}
    assert as_shown(admin_client, page)["currencies"] == "EUR, CHF"
    assert "2, 5 days" in staff_client("Read-only").get(page).text

    admin_client.post(page, EUROPE | {"retry_days": "", "processors": ""})
    europe.refresh_from_db()
    assert (europe.retry_days, europe.processors) == ([], {})


def test_each_bad_setting_is_refused_at_its_field(admin_client):
    bad = {"currencies": "euro", "retry_days": "3, one", "processors": "card: cash"}
    bad |= {"time_zone": "Mars", "hooks": "mine", "default_locale": "german"}

    assert errors(admin_client.post(f"{STOREFRONTS}add/", EUROPE | bad)).keys() == bad.keys()


def test_a_live_storefront_cannot_become_a_sandbox(admin_client, europe):
    changes = {"name": "EU", "sandbox": "on", "slug": "other"}

    admin_client.post(f"{STOREFRONTS}{europe.pk}/change/", EUROPE | changes)

    europe.refresh_from_db()
    assert (europe.name, europe.slug, europe.sandbox) == ("EU", "eu", False)


def test_its_run_is_scheduled_and_can_be_switched_off_but_not_lost(admin_client, europe):
    task, beat = PeriodicTask.objects.get(), "/admin/django_celery_beat/"
    page = f"{beat}periodictask/{task.pk}/change/"

    assert list(errors(admin_client.post(page, {"enabled": "on"}))) == ["interval"]
    assert (
        admin_client.post(f"{beat}intervalschedule/{task.interval_id}/delete/").status_code == 403
    )
    admin_client.post(page, {"interval": task.interval_id})

    task.refresh_from_db()
    assert (task.kwargs, task.enabled) == ('{"slug": "eu"}', False)
