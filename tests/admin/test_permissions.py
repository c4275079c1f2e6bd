"""Who may open what: one table, every page."""

import re

import pytest
from django.apps import apps
from django.contrib import admin
from django.contrib.auth.models import Group, User
from django.test import Client
from django.urls import NoReverseMatch, reverse
from django_celery_beat.models import IntervalSchedule, PeriodicTask

from orders.models import AccountGroup
from subscriptions.models import (
    ApiToken,
    Consent,
    Email,
    IdempotentRequest,
    NoticeMark,
    WebhookDelivery,
    WebhookEndpoint,
)
from tests.admin.office import staff_client
from tests.shop import Shop, day

ROLES = {"S": "Support", "F": "Finance", "C": "Catalogue", "R": "Read-only"}
CHANGES = (
    *("retry", "resume", "uncancel", "skip", "reschedule", "pause", "swap", "price", "renew"),
    *("stop_renewing", "cancel"),
)
ONLY_SINGLY = ("unskip", "order_now", "quantity", "payment_method", "ship_to", "bill_to")
# By model: who reads its list, export and rows, then who opens each other page. O is the owner, a
# superuser. A page that is not named opens for nobody.
TABLE = {
    "subscriptions.subscription": (
        "SFRO",
        {"add": "SO"}
        | dict.fromkeys([*CHANGES, *ONLY_SINGLY, *(f"bulk_{verb}" for verb in CHANGES)], "SFO"),
    ),
    "orders.order": ("SFRO", {"update": "SO"}),
    "payments.transactionpayment": (
        "SFRO",
        {"refund": "SFO"}
        | dict.fromkeys(("follow_up", "mark_paid", "mark_not_taken", "dismiss_alert"), "FO"),
    ),
    "payments.storedpayment": ("SFRO", {"add": "SO", "disable": "SO"}),
    "orders.account": (
        "SFRO",
        {"add": "SO", "add_member": "SO", "delete": "O", "personal_data": "SO", "erase": "O"},
    ),
    "orders.contactaddress": ("SFRO", {}),
    "subscriptions.installment": ("SFRO", {}),
    "subscriptions.consent": ("SFRO", {}),
    "subscriptions.event": ("SFRO", {}),
    "subscriptions.email": ("SFRO", {"delete": "O"}),
    "subscriptions.run": ("SFRO", dict.fromkeys(("start", "dry_run", "advance_clock"), "FO")),
    "orders.product": ("SFCRO", {"add": "CO", "delete": "CO"}),
    "subscriptions.subprodterm": ("SFCRO", {"add": "CO", "delete": "CO"}),
    "orders.pricelist": ("SFCRO", {"add": "CO", "delete": "CO"}),
    "orders.pricelistitem": ("SFCRO", {"add": "CO", "delete": "CO"}),
    "orders.accountgroup": ("SFCRO", {"add": "CO", "delete": "CO"}),
    "orders.shippingrate": ("SFCRO", {"add": "CO", "delete": "CO"}),
    "orders.taxrate": ("SFCRO", {"add": "FCO", "delete": "FCO"}),
    "orders.storefront": ("SFCRO", {"add": "O"}),
    "subscriptions.webhookendpoint": ("O", {"add": "O", "delete": "O", "restart": "O"}),
    "subscriptions.webhookdelivery": ("O", {}),
    "subscriptions.noticemark": ("O", {}),
    "subscriptions.apitoken": ("O", {"delete": "O"}),
    "subscriptions.idempotentrequest": ("O", {}),
    "auth.user": ("O", {"add": "O", "delete": "O"}),
    "auth.group": ("O", {"add": "O", "delete": "O"}),
    "django_celery_beat.periodictask": ("O", {}),
    "django_celery_beat.intervalschedule": ("O", {"add": "O"}),  # It is in use, so it stays.
}
OTHER_PAGES = {"admin:index": "SFCRO", "office:forecast": "SFRO", "office:import": "SCO"}
READING = ("changelist", "export", "change", "history")
SHARED = ("orders.product", "orders.accountgroup")


@pytest.fixture
def world(shop, time_machine):
    """A row of every model."""
    time_machine.move_to(shop.at("03-02"))
    storefront, user = shop.storefront, shop.new_user()
    sale = shop.checkout("03-01", shop.term(), user=user)
    shop.run("03-02")
    now, event = storefront.now(), storefront.events.first()
    Consent.objects.get_or_create(order=sale.order, defaults={"user": user, "agreed_at": now})
    Email.objects.create(storefront=storefront, user=user, due_at=now, next_attempt_at=now)
    NoticeMark.objects.create(subscription=sale.subscriptions[0], date=day("04-01"))
    AccountGroup.objects.create(name="Cafés")
    storefront.shipping_rates.create(country="US", currency="USD", amount=5)
    storefront.tax_rates.create(country="US", percent=5)
    hook = WebhookEndpoint.objects.create(storefront=storefront, url="https://erp.example.com/")
    WebhookDelivery.objects.create(endpoint=hook, event=event, body="{}")
    ApiToken.objects.create(user, None)
    IdempotentRequest.objects.create(user=user, key="k", leased_until=now)
    every = IntervalSchedule.objects.create(every=1, period="days")
    PeriodicTask.objects.create(name="Run", task="subscriptions.send", interval=every)


def pages_of(label):
    """The address of each of the model's routes, by verb."""
    model, prefix = apps.get_model(label), label.replace(".", "_") + "_"
    row, pages = model.objects.order_by("pk").first(), {}
    for route in admin.site.get_model_admin(model).urls:
        if route.name and route.name.startswith(prefix) and "password" not in route.name:
            try:
                url = reverse(f"admin:{route.name}")
            except NoReverseMatch:
                url = reverse(f"admin:{route.name}", args=[row.pk])
            pages[route.name.removeprefix(prefix)] = url
    return pages, str(row.pk)


def clients():
    owner, shopper = Client(), Client()
    owner.force_login(User.objects.create_superuser("owner"))
    shopper.force_login(User.objects.filter(memberships__isnull=False).get())
    return {letter: staff_client(role) for letter, role in ROLES.items()} | {"O": owner}, shopper


def who_opens(url, staff):
    statuses = {
        letter: client.get(url, follow=True).status_code for letter, client in staff.items()
    }
    assert set(statuses.values()) <= {200, 403}, (url, statuses)
    return "".join(letter for letter, status in statuses.items() if status == 200)


def test_the_table_has_every_model_and_role(db):
    assert {model._meta.label_lower for model in admin.site._registry} == set(TABLE)
    assert set(Group.objects.values_list("name", flat=True)) == set(ROLES.values())


def test_each_page_opens_for_its_roles_and_no_other(world):
    staff, shopper = clients()
    expected = {reverse(name): roles for name, roles in OTHER_PAGES.items()}
    for label, (readers, others) in TABLE.items():
        pages, _ = pages_of(label)
        assert others.keys() <= pages.keys(), label
        wanted = dict.fromkeys(READING, readers) | others
        expected |= {url: wanted.get(verb, "") for verb, url in pages.items()}

    assert {url: who_opens(url, staff) for url in expected} == expected
    assert {shopper.get(url).url.partition("?")[0] for url in expected} == {"/admin/login/"}


def test_the_sidebar_offers_only_what_opens(world):
    for letter, client in clients()[0].items():
        groups = client.get("/admin/").context["sidebar_navigation"]
        links = [item["link"] for group in groups for item in group["items"]]
        readers = {reverse(n): r for n, r in OTHER_PAGES.items()}
        readers |= {pages_of(label)[0]["changelist"]: row[0] for label, row in TABLE.items()}
        assert links
        assert [link for link in links if letter not in readers[link]] == []


def test_staff_of_another_storefront_reach_nothing_of_this_one(world):
    """Whatever permissions they have."""
    routes = {label: pages_of(label) for label in TABLE if label not in SHARED}
    other = Shop("other", name="Elsewhere").storefront
    client = staff_client("Support", other)
    User.objects.latest("pk").user_permissions.set(apps.get_model("auth.Permission").objects.all())

    for label, (pages, pk) in routes.items():
        listed = client.get(pages["changelist"])
        if listed.status_code != 403:
            assert pk not in [str(row.pk) for row in listed.context["cl"].result_list], label
            assert "Test Shop" not in listed.text, label
        for url in pages.values():
            if re.search(rf"/{pk}/", url):
                assert client.get(url).status_code in (302, 403, 404), url
    for name in OTHER_PAGES:
        assert "Test Shop" not in client.get(reverse(name)).text, name
