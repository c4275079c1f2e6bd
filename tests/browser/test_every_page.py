"""Every page is accessible, fits a phone, and keeps to its security policy."""

from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import resolve

from subscriptions.services import changes
from tests.shop import day
from tests.web.routes import VIEWS, Customer, url

pytestmark = [pytest.mark.browser, pytest.mark.sqlite]

# Preloading would have axe fetch the stylesheet, which the policy forbids.
AXE_OPTIONS = {"resultTypes": ["violations"], "preload": False}


class Tour:
    def __init__(self, page, screenshots):
        self.page, self.screenshots = page, screenshots
        self.visited, self.faults = [], []

    def visit(self, path, status=200):
        response = self.page.goto(path)
        assert response.status == status, path
        assert "default-src 'none'" in response.headers["content-security-policy"], path
        self.inspect(resolve(urlsplit(path).path).url_name)

    def submit_empty(self):
        """The page's last form, without the browser's own checks."""
        with self.page.expect_navigation():
            self.page.locator("main form").last.evaluate("form => form.submit()")
        assert self.page.locator(".field-error, .notice.error").count()
        self.inspect(self.visited[-1])

    def inspect(self, name):
        self.visited.append(name)
        for fault in Axe().run(self.page, options=AXE_OPTIONS).response["violations"]:
            if fault["impact"] in ("serious", "critical"):
                self.faults.append((name, fault["id"], [node["html"] for node in fault["nodes"]]))
        if (width := self.page.evaluate("document.documentElement.scrollWidth")) > 375:
            self.faults.append((name, "overflows", width))
        for width in (1280, 375) if self.screenshots else ():
            self.page.set_viewport_size({"width": width, "height": 667})
            path = self.screenshots / f"{width}-{len(self.visited):02}-{name}.png"
            self.page.screenshot(path=path, full_page=True)


def log_in(page, client, user):
    client.force_login(user)
    cookie = {"name": "sessionid", "value": client.cookies["sessionid"].value}
    page.context.add_cookies([cookie | {"url": page.url.partition("/shop/")[0]}])


def test_every_page(shop, open_page, client, time_machine, pytestconfig):
    shop.account.name, shop.account.may_pay_on_account = "Mill Street Studio", True
    shop.account.save()
    customer = Customer(shop, price="18.00", n=12, phases=[(3, "14.00")])
    beans, at = customer.subscription, customer.url
    tea = shop.term("9.00", product=shop.new_product(name="Breakfast tea"))
    unbroken = shop.new_product(name="Kaffeevollautomatenreinigungstablettenvorratspackung")
    failing = shop.subscribe("04-09", token="decline", product=unbroken)
    shop.run_daily("04-01", "04-09")
    time_machine.move_to(shop.at("04-10"))
    tour = Tour(open_page(), pytestconfig.getoption("screenshots"))

    for name in ("products", "cart", "signup-sent", "password-reset-sent"):
        tour.visit(at(name))
    for name in ("login", "signup", "password-reset"):
        tour.visit(at(name))
        tour.submit_empty()
    tour.visit(url("product", sku="unknown"), status=404)
    time_machine.move_to(shop.at("03-01"))  # The day on which these links were sent.
    for name in ("signup-confirm", "password-reset-confirm", "invitation"):
        tour.visit(at(name))
    time_machine.move_to(shop.at("04-10"))

    log_in(tour.page, client, customer.manager)
    tour.visit(at("product"))
    tour.page.get_by_label("Every month").check()
    tour.page.get_by_role("button", name="Add to cart").click()
    tour.page.wait_for_url(f"**{at('cart')}")
    for name in (
        *("cart", "checkout-address", "checkout-billing", "checkout-payment", "checkout-card"),
        *("checkout", "checkout-result", "subscriptions", "subscription", "orders", "order"),
        *("payment-methods", "payment-method-add", "payment-method-saved", "payment-method-remove"),
        *("members", "member", "password-change", "switch-account", "addresses", "address-add"),
    ):
        tour.visit(at(name))
    tour.submit_empty()
    tour.visit(at("subscriptions") + "?search=nothing")
    for name in ("subscription", "subscription-pay"):
        tour.visit(url(name, id=failing.pk))

    def change(slug, query=""):
        tour.visit(f"{at(f'subscription-{slug}')}?{query}")

    for slug in ("pause", "swap", "shipping-address", "payment-method", "renew", "cancel"):
        change(slug)
    change("skip", "date=2027-05-01")
    change("skip", "date=2027-01-01")
    change("order-now", "date=2027-05-01")
    change("reschedule", "review=1&date=2027-01-01")
    change("quantity", "review=1&quantity=3")
    change("swap", f"review=1&term={tea.pk}")
    change("billing-address", f"review=1&choice={customer.saved_address.pk}")
    context = shop.context("04-10")
    changes.set_auto_renew(context, beans, True)
    change("stop-renewing")
    changes.skip(context, beans, day("05-01"))
    change("unskip", "date=2027-05-01")
    changes.pause(context, beans, None)
    change("resume")
    context.hooks.cancel_subscription(context, beans, changes.When.PERIOD_END, "")
    change("uncancel")

    with tour.page.expect_navigation():
        tour.page.get_by_role("button", name="Deutsch").click()
    for name in ("checkout", "subscriptions", "subscription"):
        tour.visit(at(name))

    assert tour.page.locator("html").get_attribute("lang") == "de"
    assert tour.faults == []
    assert set(tour.visited) == {name for name, view in VIEWS.items() if hasattr(view, "get")}
