"""A clerk on the phone with a customer."""

import pytest
from playwright.sync_api import expect

from payments.processors.sandbox_ledger import SandboxLedger
from tests.admin.office import staff_user
from tests.shop import usd

pytestmark = [pytest.mark.browser, pytest.mark.sqlite]


def test_a_clerk_finds_a_failed_subscription_fixes_it_and_refunds(shop, open_page):
    customer = shop.new_user()
    failed = shop.subscribe(token="stolen", price="18.00", reference="S-FAILED")
    shop.subscribe(account=shop.new_account(), reference="S-OTHER")
    shop.card("ok:new", display_name="Visa 4242")
    shop.run("03-01")
    clerk = staff_user("Support", shop.storefront)
    clerk.set_password("a long enough phrase")
    clerk.save()
    page = open_page()
    page.set_viewport_size({"width": 1280, "height": 900})
    errors = []
    page.on("pageerror", errors.append)
    content = page.locator("#main")

    def follow(name):
        content.get_by_role("link", name=name).first.click()

    def press(name):
        content.get_by_role("button", name=name).click()

    page.goto("/admin/")
    page.get_by_label("Username").fill(clerk.username)
    page.get_by_label("Password").fill("a long enough phrase")
    page.keyboard.press("Enter")
    expect(content).to_contain_text("Retry only if the bank has lifted the block.")

    page.get_by_role("link", name="Subscriptions").first.click()
    page.locator("#searchbar").fill(customer.email)
    page.keyboard.press("Enter")
    expect(content).not_to_contain_text("S-OTHER")
    follow("S-FAILED")
    expect(content).to_contain_text("stolen_card")

    follow("Change the payment method")
    content.get_by_label("Payment method").select_option(label="Visa 4242")
    press("Review")
    expect(content).to_contain_text("It is paid with Visa 4242 from now on.")
    press("Confirm")
    follow("Retry")
    press("Confirm")
    expect(content).to_contain_text("It was tried again, and is running.")
    assert shop.live(failed).status == "active"

    paid = shop.storefront.payments.get(account=shop.account, status="succeeded")
    content.locator(f"a[href*='/transactionpayment/{paid.pk}/']").first.click()
    follow("Refund")
    content.get_by_label("Amount in USD").fill("5.50")
    press("Review")
    expect(content.get_by_role("status")).to_contain_text("$5.50")
    press("Refund")
    expect(content).to_contain_text("Refunded")

    assert shop.charges == shop.orders == [("03-01", "10.00"), ("03-01", "18.00")]
    assert [entry.amount for entry in SandboxLedger(shop.storefront).refunds()] == [usd("5.50")]
    assert shop.storefront.events.get(type="refund.requested").actor == clerk
    assert errors == []
