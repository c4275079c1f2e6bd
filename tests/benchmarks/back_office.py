"""How long the back office's pages take with 100,000 subscriptions and four months of history."""

from datetime import UTC, datetime, timedelta
from statistics import median

from tests.benchmarks import shops
from tests.benchmarks.installation import installation
from tests.benchmarks.pages import Visitor

_SEED, _DAYS = 1000, 120
_TOKENS = {0: "stolen", 1: "decline-1", 2: "decline"}  # Three in a hundred have trouble.
_HISTORY = f"""
from datetime import timedelta
from subscriptions.engine.run import run_storefront
storefront = Storefront.objects.get()
for ago in range({_DAYS}, 0, -3):
    run_storefront(storefront, storefront.now() - timedelta(days=ago))
Event.objects.update(awaits_email=False, awaits_webhook=False)
"""
_STAFF = """
User.objects.create_superuser("owner")
clerk = User.objects.create_user("clerk", is_staff=True)
clerk.groups.add(Group.objects.get(name="Support"))
clerk.staff_limits.create(storefront=Storefront.objects.get())
"""
_SUBSCRIPTIONS = "/admin/subscriptions/subscription/"


def fill(site, count):
    first = datetime.now(UTC).date() - timedelta(days=_DAYS)
    rows = (
        shops.row(
            number,
            first + timedelta(days=number % 28),
            email=f"customer{number}@example.com",
            payment_token=f"{_TOKENS.get(number % 100, 'ok')}:{number}",
        )
        for number in range(_SEED)
    )
    shops.open_shop(site, rows)
    site.python(_HISTORY)
    shops.multiply(site, count // _SEED)
    site.python(_STAFF)
    site.rest()
    site.perennial("process_subscriptions")
    site.rest()


def pages(site):
    """Each page's path, and something that it must show."""
    one = site.value("SELECT id FROM subscriptions_subscription WHERE reference = '7.S-777'")
    order = site.value(
        "SELECT max(number) FROM orders_order o JOIN orders_orderitem ON order_id = o.id"
        " WHERE subscription_id = %s",
        one,
    )
    return {
        "dashboard": ("/admin/", "Needs attention"),
        "subscriptions": (_SUBSCRIPTIONS, "Customer "),
        "subscriptions in error": (f"{_SUBSCRIPTIONS}?status__exact=error", "Customer "),
        "search by reference": (f"{_SUBSCRIPTIONS}?q=7.S-777", "Customer 777"),
        "search by name": (f"{_SUBSCRIPTIONS}?q=customer+777", "S-777"),
        "search by email": (f"{_SUBSCRIPTIONS}?q=7.customer777@example.com", "S-777"),
        "search by SKU": (f"{_SUBSCRIPTIONS}?q=SKU-17", "Customer "),
        "search by order number": (f"{_SUBSCRIPTIONS}?q={order}", "S-777"),
        "search that finds nothing": (f"{_SUBSCRIPTIONS}?q=nobody", "No results"),
        "one subscription": (f"{_SUBSCRIPTIONS}{one}/change/", order),
        "orders": ("/admin/orders/order/", "Customer "),
        "search of orders": (f"/admin/orders/order/?q={order}", "Customer 777"),
        "payments": ("/admin/payments/transactionpayment/", "Customer "),
        "search of payments": ("/admin/payments/transactionpayment/?q=7.A-777", "Customer 777"),
        "payment methods": ("/admin/payments/storedpayment/", "Customer "),
        "installments": ("/admin/subscriptions/installment/", "S-"),
        "events": ("/admin/subscriptions/event/", "Order placed"),
        "accounts": ("/admin/orders/account/", "Customer "),
        "search of accounts": ("/admin/orders/account/?q=customer777@", "Customer 777"),
        "products": ("/admin/orders/product/", "SKU-17"),
    }


def open_pages(site):
    """The median of three, for the owner or for a clerk who is limited, whichever is slower."""
    with site.serving() as address:
        staff = [Visitor(site, address, username) for username in ("owner", "clerk")]
        for name, page in pages(site).items():
            seconds = max(median(each.seconds_for(*page) for _ in range(3)) for each in staff)
            yield f"{name}, seconds", seconds


def measure():
    with installation() as site:
        fill(site, 100_000)
        for table in ("subscriptions_subscription", "orders_order", "subscriptions_event"):
            yield f"rows in {table}", site.value(f"SELECT count(*) FROM {table}")  # noqa: S608
        yield from open_pages(site)
