"""A subscription's life, on a phone with JavaScript off."""

import re

import pytest

from subscriptions.notifications import send_emails
from tests.shop import day
from tests.web.routes import url

pytestmark = [pytest.mark.browser, pytest.mark.sqlite]


def link_in(mail, containing):
    return re.search(rf"http://\S*{containing}\S*", mail.body)[0]


def test_from_signing_up_to_cancelling(shop, open_page, mailoutbox, time_machine):
    shop.term("18.00")
    page = open_page(java_script_enabled=False)

    def follow(name):
        page.get_by_role("link", name=name, exact=True).click()

    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    def fill(**fields):
        for name, value in fields.items():
            page.locator(f"[name={name}]").fill(value)

    def sees(text):
        page.get_by_text(text).first.wait_for()

    page.goto(url("products"))
    page.keyboard.press("Tab")
    assert page.locator(":focus").inner_text() == "Skip to the content"
    follow("Espresso beans")
    page.get_by_label("Every month").check()
    press("Add to cart")
    follow("Check out")

    follow("Create an account")
    fill(name="Test Shopper", email="shopper@example.com")
    press("Continue")
    page.wait_for_url(f"**{url('signup-sent')}")
    page.goto(link_in(mailoutbox[-1], "/signup/"))
    fill(new_password1="a long enough phrase", new_password2="a long enough phrase")
    page.keyboard.press("Enter")

    fill(address1="12 Mill St", city="Portland")
    page.get_by_label("Country").select_option("US")
    press("Save and continue")
    press("Continue")
    sees("$18.00 today. Then $18.00 every month, from Apr 1, 2027.")
    page.get_by_role("checkbox").check()
    press("Order and pay $18.00")
    sees("Thank you for your order")
    bought = shop.storefront.subscriptions.get()

    shop.run("04-01")
    bought.account.stored_payments.update(token="decline")
    time_machine.move_to(shop.at("05-01"))
    shop.run("05-01")
    send_emails(shop.storefront, shop.at("05-01"))
    assert shop.live(bought).status == "past_due"

    (failed,) = [mail for mail in mailoutbox if "Fix your payment" in mail.body]
    page.goto(link_in(failed, "/pay/"))
    fill(username="shopper@example.com", password="a long enough phrase")
    press("Log in")
    follow("Add a payment method")
    press("Add the card")
    press("Pay now")
    sees("Nothing is overdue any more.")

    follow("Skip")
    sees("Jun 1, 2027 Skipped")
    press("Skip this delivery")
    sees("The delivery is skipped.")
    assert shop.live(bought).order_next_date == day("07-01")

    follow("Pause")
    page.get_by_label("Resume on").fill("2027-08-15")
    press("Review the change")
    press("Pause the subscription")
    sees("The subscription is paused.")
    assert shop.live(bought).paused_until == day("08-15")

    follow("Cancel the subscription")
    press("Cancel the subscription")
    sees("Your cancellation is confirmed.")

    shop.run_daily("05-02", "10-01")
    assert shop.live(bought).status == "cancelled"
    assert shop.charges == shop.orders == [(on, "18.00") for on in ("03-01", "04-01", "05-01")]
