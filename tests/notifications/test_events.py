from io import StringIO

import pytest
from django.contrib.auth.models import User
from django.core import mail
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from subscriptions.models import Email, Event
from subscriptions.services import changes
from subscriptions.services.payments import refund
from tests.admin.office import staff_user
from tests.notifications.mail import subjects
from tests.shop import Shop, day, usd


def test_a_checkout_is_confirmed_once_with_its_plan(shop, buyer, post):
    term = shop.term(email_display_name="Your monthly box", phases=[(1, "8.00")])
    order = shop.checkout("03-01", term, shop.term(), user=buyer).order

    [message] = post("03-01")

    assert message.subject == f"[Sandbox] Your order {order.number} is confirmed"
    assert (message.to, message.from_email) == ([buyer.email], "Test Shop <shop@localhost>")
    for version in (message.body, message.alternatives[0].content):
        assert "We charged $18.00 to Card (sandbox) on March 1, 2027." in version
        assert "Your monthly box" in version
        assert "The next payment is on Apr 1, 2027, at $10.00 each." in version
        assert "http://127.0.0.1:8000/shop/shop/" in version
    assert post("03-01") == []


def test_a_declined_checkout_sends_nothing(shop, buyer, post):
    shop.checkout("03-01", shop.term(), token="decline", user=buyer)

    assert post("03-01") == []


def test_a_merged_charge_has_one_receipt_even_across_batches(shop, post, settings):
    shop.subscribe(bundle="b")
    shop.subscribe(bundle="b", price="5.00", quantity=2)
    shop.run("03-01")
    settings.PERENNIAL_BATCH_SIZE = 1

    [message] = post("03-01")

    assert subjects([message]) == ["Your receipt for $20.00"]
    assert "1 × Espresso beans: $10.00" in message.body
    assert "2 × Espresso beans: $10.00" in message.body


def test_a_prepaid_plan_has_a_receipt_and_orders_with_nothing_to_pay(shop, post):
    shop.subscribe(installments="1 year", n=12, m=1, price="100.00")
    shop.run("03-01")

    charge, order = post("03-01")

    assert "Payment 1 of 1" in charge.body
    assert "We charged $100.00" in charge.body
    assert "There is nothing to pay for this order." in order.body
    assert "$" not in order.body


def test_a_merged_decline_has_one_email_with_the_link_that_fixes_it(shop, post):
    members = [shop.subscribe(bundle="b", token="decline") for _ in range(2)]
    shop.run("03-01")

    [message] = post("03-01")

    assert "We could not charge $20.00" in message.body
    assert "We will try again on March 2, 2027." in message.body
    assert any(f"/{member.pk}/pay/" in message.body for member in members)


def test_of_declines_that_waited_only_the_last_is_told(shop, post):
    shop.subscribe(token="decline")
    shop.run("03-01")
    shop.run("03-02")

    [message] = post("03-02")

    assert "We will try again on March 4, 2027." in message.body


def test_a_decline_that_was_paid_meanwhile_is_not_told(shop, post):
    subscription = shop.subscribe(token="decline")
    shop.run("03-01")
    changes.change_payment_method(shop.context(), subscription, shop.card("ok"))
    shop.run("03-01")

    assert subjects(post("03-01")) == ["Your receipt for $10.00"]


def test_a_failed_check_has_one_email(shop, post):
    card = shop.card(expiry_month=2, expiry_year=2027)
    for _ in range(2):
        shop.subscribe(bundle="b", stored_payment=card)
    shop.run("03-01")

    [message] = post("03-01")

    assert "The payment method has expired." in message.body
    assert "/pay/" in message.body


def test_an_outage_emails_no_customer_and_after_a_day_staff_once(shop, post):
    User.objects.create_superuser("root", "root@example.com")
    elsewhere = staff_user("Finance", Shop("other").storefront)
    User.objects.filter(pk=elsewhere.pk).update(email="finance@example.com")
    for _ in range(2):
        shop.subscribe(token="unavailable")
    shop.run("03-01")
    assert post("03-01") == []

    shop.run("03-02")
    shop.run("03-03")

    [message] = post("03-03")
    assert (message.to, subjects([message])) == (["root@example.com"], ["2 problems need staff"])


def test_a_cancellation_is_confirmed_when_it_is_asked_for_and_not_again(shop, post):
    subscription = shop.buy("03-01")
    post("03-01")
    changes.cancel(shop.context("03-10"), subscription)

    [message] = post("03-10")
    shop.run("04-01")

    assert "It ends on April 1, 2027. Nothing more will be charged." in message.body
    assert post("04-01") == []


def test_a_cancellation_that_was_undone_is_not_confirmed(shop, post):
    subscription = shop.buy("03-01")
    post("03-01")
    changes.cancel(shop.context("03-10"), subscription)
    changes.uncancel(shop.context("03-10"), subscription)

    assert post("03-10") == []


@pytest.mark.parametrize("at_checkout", [True, False])
def test_a_refund_is_told(shop, post, at_checkout):
    shop.buy("03-01") if at_checkout else shop.subscribe()
    shop.run("03-01")
    post("03-01")
    refund(shop.context("03-05"), shop.storefront.payments.get(), usd("4.00"))

    assert subjects(post("03-05")) == ["Your refund of $4.00"]


def test_a_price_change_is_told_its_notice_period_ahead(shop, post):
    subscription = shop.subscribe("06-01")
    changes.change_price(shop.context("03-01"), subscription, usd("12.00"), day("05-01"))

    assert post("03-31") == []
    [message] = post("04-01")
    assert "$12.00 each, instead of $10.00." in message.body


def test_a_price_change_that_was_replaced_is_not_told(shop, post):
    subscription = shop.subscribe("06-01")
    for price in ("12.00", "11.00"):
        changes.change_price(shop.context("03-01"), subscription, usd(price), day("05-01"))
        post("03-01")

    [message] = post("04-01")
    assert "$11.00 each" in message.body


@pytest.mark.parametrize("leave", [lambda own: own.delete(), lambda own: own.update(role="viewer")])
def test_the_buyer_is_told_and_once_they_can_no_longer_act_the_managers(shop, buyer, post, leave):
    clerk, second = shop.new_user("buyer"), shop.new_user()
    shop.new_user("viewer")
    shop.subscribe(user=clerk)
    shop.run("03-01")
    assert [m.to for m in post("03-01")] == [[clerk.email]]

    leave(clerk.memberships.all())
    shop.run("04-01")

    assert [m.to for m in post("04-01")] == [[buyer.email], [second.email]]


def test_an_account_without_a_manager_is_its_parents_concern(shop, buyer, post):
    shop.subscribe(account=shop.new_account(parent=shop.account))
    shop.run("03-01")

    assert [m.to for m in post("03-01")] == [[buyer.email]]


def test_it_is_in_the_buyers_language(shop, post):
    term = shop.term()
    term.translations.create(locale="de", email_display_name="Ihre Monatsbox")
    shop.subscribe(locale="de", term=term)
    shop.run("03-01")

    [message] = post("03-01")

    assert "10,00\N{NO-BREAK SPACE}$" in message.body
    assert "1. März 2027" in message.body
    assert "Ihre Monatsbox" in message.body
    assert '<html lang="de">' in message.alternatives[0].content


def test_users_text_stays_text(shop, post):
    shop.configure(name='Tea & "Co",\nBcc: other@example.com')
    shop.subscribe(product=shop.new_product(name="<b>Beans</b> & more"))
    shop.run("03-01")

    [message] = post("03-01")

    assert message.message()["From"] == r'"Tea & \"Co\", Bcc: other@example.com" <shop@localhost>'
    assert "<b>Beans</b> & more" in message.body
    assert "&lt;b&gt;Beans&lt;/b&gt; &amp; more" in message.alternatives[0].content


def test_an_event_that_commits_after_later_ones_is_still_read(shop, post):
    shop.buy("03-01")
    late = list(Event.objects.all())
    Event.objects.all().delete()
    shop.buy("03-01")
    assert len(post("03-01")) == 1

    Event.objects.bulk_create(late)

    assert len(post("03-01")) == 1


def test_old_news_is_dropped(shop, post):
    shop.buy("03-01")

    assert post("06-15") == []
    assert Email.objects.get().status == "dropped"


def test_the_run_command_sends_on_its_clock_but_not_in_a_dry_run(shop, buyer):
    shop.buy("03-01")
    call_command("process_subscriptions", "--as-of=2027-04-01", "--dry-run", stdout=StringIO())
    assert mail.outbox == []

    call_command("process_subscriptions", "--as-of=2027-04-01", stdout=StringIO())

    assert subjects(mail.outbox)[1:] == ["Your receipt for $10.00"]


def test_each_email_costs_one_statement(shop, post):
    def statements(accounts, when):
        for _ in range(accounts):
            account = shop.new_account()
            shop.new_user(account=account)
            shop.subscribe(when, account=account)
            shop.subscribe(day(when).replace(day=day(when).day + 2), account=account)
        shop.run(when)
        with CaptureQueriesContext(connection) as queries:
            assert len(post(when)) == 2 * accounts
        return len(queries) - 2 * accounts

    assert statements(1, "03-01") == statements(8, "02-01")
