"""Every route, against every kind of visitor."""

from copy import deepcopy

import pytest
from django.db import transaction

from subscriptions.web.base import ACTING_ACCOUNT
from tests.shop import Shop
from tests.web.routes import VIEWS, Customer, url

#: The columns. The colleague is a buyer who did not buy it; the parent manages the account above;
#: the stranger manages another account; "elsewhere" is the manager, in a second storefront.
VISITORS = (
    "anonymous",
    "viewer",
    "colleague",
    "buyer",
    "manager",
    "parent",
    "stranger",
    "elsewhere",
)

# "ok" is a page, or a redirect to anywhere but the login.
ANYONE = "   ok     ok   ok   ok   ok   ok   ok   ok"
ON_SALE = "  ok     ok   ok   ok   ok   ok   ok   404"
LOGGED_IN = "login  ok   ok   ok   ok   ok   ok   ok"
ORDERS = "   login  403  ok   ok   ok   ok   ok   ok"
READS = "    login  ok   ok   ok   ok   ok   404  404"
CHANGES = "  login  403  403  ok   ok   ok   404  404"
PAYS = "     login  403  ok   ok   ok   ok   404  404"
# Addresses and people belong to the account, in every storefront.
ADDRESSES = "login  403  ok   ok   ok   ok   404  ok"
INVITES = "  login  403  403  403  ok   ok   ok   ok"
MANAGES = "  login  403  403  403  ok   ok   404  ok"
SWITCHES = " login  ok   ok   ok   ok   ok   404  ok"
# A method that the route does not have.
NOBODY = "   405    405  405  405  405  405  405  405"
NO_MEMBER = "login  405  405  405  405  405  405  405"
NO_BUYER = " login  403  405  405  405  405  405  405"

#: GET and POST.
TABLE = {
    "products": (ANYONE, NOBODY),
    "product": (ON_SALE, ON_SALE),
    "currency": (NOBODY, ANYONE),
    "language": (NOBODY, ANYONE),
    "cart": (ANYONE, ANYONE),
    "checkout": (ORDERS, ORDERS),
    "checkout-address": (ORDERS, ORDERS),
    "checkout-billing": (ORDERS, ORDERS),
    "checkout-payment": (ORDERS, ORDERS),
    "checkout-card": (ORDERS, NO_BUYER),
    "checkout-result": (PAYS, PAYS),
    "login": (ANYONE, ANYONE),
    "logout": (NOBODY, ANYONE),
    "signup": (ANYONE, ANYONE),
    "signup-sent": (ANYONE, NOBODY),
    "signup-confirm": (ANYONE, ANYONE),
    "password-reset": (ANYONE, ANYONE),
    "password-reset-sent": (ANYONE, NOBODY),
    "password-reset-confirm": (ANYONE, ANYONE),
    "password-change": (LOGGED_IN, LOGGED_IN),
    "switch-account": (LOGGED_IN, SWITCHES),
    "members": (LOGGED_IN, INVITES),
    "member": (MANAGES, MANAGES),
    "invitation": (ANYONE, ANYONE),
    "invitation-revoke": (NO_MEMBER, MANAGES),
    "subscriptions": (LOGGED_IN, NO_MEMBER),
    "subscription": (READS, NO_MEMBER),
    "subscription-skip": (CHANGES, CHANGES),
    "subscription-unskip": (CHANGES, CHANGES),
    "subscription-order-now": (CHANGES, CHANGES),
    "subscription-reschedule": (CHANGES, CHANGES),
    "subscription-pause": (CHANGES, CHANGES),
    "subscription-resume": (CHANGES, CHANGES),
    "subscription-renew": (CHANGES, CHANGES),
    "subscription-stop-renewing": (CHANGES, CHANGES),
    "subscription-cancel": (CHANGES, CHANGES),
    "subscription-uncancel": (CHANGES, CHANGES),
    "subscription-quantity": (CHANGES, CHANGES),
    "subscription-swap": (CHANGES, CHANGES),
    "subscription-shipping-address": (CHANGES, CHANGES),
    "subscription-billing-address": (CHANGES, CHANGES),
    "subscription-payment-method": (CHANGES, CHANGES),
    "subscription-pay": (CHANGES, CHANGES),
    "orders": (LOGGED_IN, NO_MEMBER),
    "order": (READS, NO_MEMBER),
    "payment-methods": (LOGGED_IN, NO_MEMBER),
    "payment-method-add": (ORDERS, ORDERS),
    "payment-method-saved": (ORDERS, NO_MEMBER),
    "payment-method-remove": (CHANGES, CHANGES),
    "addresses": (LOGGED_IN, NO_MEMBER),
    "address-add": (ORDERS, ORDERS),
    "address-remove": (NO_MEMBER, ADDRESSES),
}
MARKUP = "<b>bold</b>"


@pytest.fixture
def customer(shop, time_machine):
    time_machine.move_to(shop.at("03-10"))
    shop.account.parent, shop.account.name = shop.new_account(), f"Harbour Office {MARKUP}"
    shop.account.save()
    shop.product.name = MARKUP
    shop.product.save()
    return Customer(shop, n=6, name=MARKUP)


def log_in(client, shop, customer, visitor):
    if visitor == "anonymous":
        return
    others = {
        "colleague": shop.new_user("buyer"),
        "parent": shop.new_user(account=shop.account.parent),
        "stranger": shop.new_user(account=shop.new_account()),
        "elsewhere": customer.manager,
    }
    client.force_login(others.get(visitor) or getattr(customer, visitor))
    session = client.session
    session[ACTING_ACCOUNT] = shop.account.pk  # For the stranger, a choice that has gone stale.
    session.save()


def outcome(response):
    if response.status_code == 302:
        return "login" if response.url.startswith(url("login")) else "ok"
    return "ok" if response.status_code == 200 else str(response.status_code)


def test_the_table_has_every_route():
    assert TABLE.keys() == VIEWS.keys()


@pytest.mark.parametrize("visitor", VISITORS)
def test_who_may_use_each_route(shop, client, customer, visitor):
    storefront = Shop("other").storefront.slug if visitor == "elsewhere" else "shop"
    log_in(client, shop, customer, visitor)
    cookies, before = client.cookies, (shop.events, shop.attempts)
    data = {"account": shop.account.pk, "date": "2027-04-01", "quantity": 2, "review": 1}
    private = {
        "stranger": ("Harbour Office", "Mill St", customer.buyer.email, "invited@example.com"),
        "elsewhere": (customer.subscription.reference, customer.subscription.original_order.number),
    }.get(visitor, ())
    found, expected = {}, {}
    for name, rows in TABLE.items():
        for method, row in zip(("get", "post"), rows, strict=True):
            client.cookies = deepcopy(cookies)
            with transaction.atomic():
                response = getattr(client, method)(customer.url(name, storefront), data)
                found[name, method] = outcome(response)
                if method == "get" or found[name, method] != "ok":
                    assert (shop.events, shop.attempts) == before, name
                transaction.set_rollback(True)
            expected[name, method] = row.split()[VISITORS.index(visitor)]
            assert MARKUP not in response.text, name
            if name != "invitation" and response.status_code != 404:  # These repeat the link.
                assert not [text for text in private if text in response.text], name
    assert found == expected
    assert shop.charges == [("03-01", "10.00")]
