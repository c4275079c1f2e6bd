from io import StringIO
from pathlib import Path

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from subscriptions.context import Context
from subscriptions.models import Email
from subscriptions.notifications.ahead import queue_notices
from subscriptions.services import changes
from tests.notifications.mail import live_through, subjects
from tests.shop import day, usd

SAMPLES = Path(__file__).parent.parent / "samples"


def test_a_merged_delivery_is_announced_once_three_days_ahead(shop, post):
    shop.subscribe("03-10", bundle="b")
    shop.subscribe("03-10", bundle="b", price="5.00")

    assert post("03-06") == []
    [message] = post("03-07")
    assert subjects([message]) == ["Your next order is on March 10, 2027"]
    assert "Total: $15.00" in message.body
    assert post("03-08") == []


def test_the_period_is_a_setting_and_zero_turns_it_off(shop, post, settings):
    shop.subscribe("03-10")
    settings.PERENNIAL_NOTICE_DAYS = settings.PERENNIAL_NOTICE_DAYS | {"delivery": 0}
    assert post("03-09") == []

    settings.PERENNIAL_NOTICE_DAYS["delivery"] = 5
    assert len(post("03-05")) == 1


@pytest.mark.parametrize(
    "change",
    [
        lambda context, s: changes.skip(context, s, day("03-10")),
        changes.pause,
        changes.cancel,
        lambda context, s: changes.order_now(context, s, day("03-10")),
    ],
)
def test_a_notice_that_no_longer_holds_is_dropped(shop, post, change):
    subscription = shop.subscribe("03-10")
    queue_notices(Context(shop.storefront, shop.at("03-07")))
    change(shop.context("03-07"), subscription)

    post("03-07")

    assert Email.objects.get(kind="upcoming_delivery").status == "dropped"


def test_the_first_delivery_after_a_pause_is_announced(shop, post):
    changes.pause(shop.context("03-01"), shop.subscribe("03-10"), day("04-10"))

    assert subjects(post("04-07")) == ["Your next order is on April 10, 2027"]


def test_a_short_term_does_not_nag_about_renewing(shop, post):
    shop.subscribe(orders="1 week", n=1, auto_renew=True)

    assert live_through(shop, post, "03-01", "03-08") == [
        ("03-01", "Your receipt for $10.00"),
        ("03-05", "Your next order is on March 8, 2027"),
        ("03-08", "Your receipt for $10.00"),
    ]


def test_daily_deliveries_are_not_announced(shop, post):
    shop.subscribe("03-02", orders="1 day")

    assert post("03-01") == []


def test_a_years_renewal_is_announced_three_weeks_ahead(shop, post):
    shop.subscribe(orders="1 year", n=1, auto_renew=True, price="99.00")
    shop.run("03-01")
    post("03-01")

    assert post("2028-02-08") == []
    [message] = post("2028-02-09")
    assert subjects([message]) == ["Your subscription renews on March 1, 2028"]
    assert "$99.00 each" in message.body
    assert post("2028-02-10") == []


def test_the_end_of_a_trial_is_announced_a_week_ahead(shop, post):
    shop.buy("03-01", trial_days=14)
    post("03-01")

    assert post("03-07") == []
    [message] = post("03-08")
    assert "your first payment is on March 15, 2027." in message.body


def test_only_the_end_of_a_price_phase_is_announced(shop, post):
    shop.subscribe(phases=[(2, "5.00")])
    shop.run("03-01")
    post("03-01")
    assert post("03-25") == []
    shop.run("04-01")
    post("04-01")

    [message] = post("04-24")

    assert "From your payment on May 1, 2027" in message.body
    assert "$10.00 each" in message.body


def test_an_expiring_card_is_told_once_and_only_if_it_will_be_needed(shop, post):
    expiry = {"expiry_month": 3, "expiry_year": 2027}
    card = shop.card(display_name="Visa 4242", **expiry)
    shop.subscribe("03-20", stored_payment=card)
    shop.subscribe("03-25", stored_payment=card)
    shop.subscribe("03-20", stored_payment=shop.card("ok:2", **expiry), n=1)

    assert post("02-28") == []
    [message] = post("03-01")
    assert "Visa 4242 is valid until March 31, 2027." in message.body
    assert "/account/payment-methods/" in message.body
    assert post("03-02") == []


def test_an_expiring_card_of_one_subscription_leads_to_the_page_that_replaces_it(shop, post):
    card = shop.card(expiry_month=3, expiry_year=2027)
    subscription = shop.subscribe("03-20", stored_payment=card)

    [message] = post("03-01")

    assert f"/{subscription.pk}/payment-method/" in message.body


@pytest.mark.parametrize(
    "leave",
    [
        lambda user: user.memberships.all().delete(),
        lambda user: user.memberships.update(role="viewer"),
        lambda user: type(user).objects.filter(pk=user.pk).update(is_active=False),
    ],
)
def test_a_waiting_notice_passes_to_the_manager(shop, buyer, post, leave):
    clerk = shop.new_user("buyer")
    subscription = shop.subscribe("06-20", user=clerk)
    changes.change_price(shop.context("03-01"), subscription, usd(15), day("06-20"))
    assert post("03-01") == []

    leave(clerk)

    [message] = post("05-21")
    assert (message.to, "$15.00" in message.body) == ([buyer.email], True)


def test_with_no_manager_a_buyer_who_became_a_viewer_is_still_told(shop, post):
    viewer = shop.new_user("viewer")
    shop.account.memberships.exclude(user=viewer).delete()
    shop.subscribe(user=viewer, token="decline")
    shop.run("03-01")

    assert [message.to for message in post("03-01")] == [[viewer.email]]


def test_a_late_run_sends_no_notice_of_what_has_passed(shop, post):
    shop.subscribe(phases=[(1, "5.00")], n=3, auto_renew=True)
    shop.run("09-15")

    assert subjects(post("09-15")) == ["Your receipt for $5.00"]


def test_an_import_sends_nothing(shop, post, mailoutbox):
    for kind in ("catalog", "subscriptions"):
        file = SAMPLES / f"{kind}.csv"
        call_command(f"import_{kind}", file, "--storefront=shop", stdout=StringIO())

    assert shop.storefront.subscriptions.exists()
    assert mailoutbox == post("2026-01-01") == post("2030-01-01") == []


def test_what_has_been_announced_is_not_loaded_again(shop, post):
    def statements():
        with CaptureQueriesContext(connection) as queries:
            assert post("03-08") == []
        return len(queries)

    with_nothing_coming = statements()
    shop.subscribe("03-10")
    post("03-08")

    assert statements() == with_nothing_coming == 10


def test_undoing_a_cancellation_brings_the_price_notice_that_it_dropped(shop, post):
    subscription = shop.subscribe("03-01", orders="3 months")
    shop.run("03-01")
    changes.change_price(shop.context("03-02"), subscription, usd("12.00"), day("06-01"))
    changes.cancel(shop.context("03-02"), subscription)
    post("03-02")
    assert post("05-02") == []

    changes.uncancel(shop.context("05-10"), subscription)

    [message] = post("05-10")
    assert subjects([message]) == ["Your price changes on June 1, 2027"]
    assert "$12.00 each, instead of $10.00." in message.body
