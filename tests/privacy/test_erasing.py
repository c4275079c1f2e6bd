import json
import re
from dataclasses import replace
from io import StringIO

import pytest
from django.apps import apps
from django.contrib.auth.models import Permission, User
from django.core import mail
from django.core.management import CommandError, call_command
from django.test import Client

from orders.models import Account
from subscriptions.admin.links import page_of
from subscriptions.audit import audit_storefront
from subscriptions.errors import RefusedError
from subscriptions.models import Consent, Event, WebhookEndpoint
from subscriptions.notifications import send_emails
from subscriptions.privacy import erase_account, export_account
from subscriptions.reports.exports import EXPORTS
from subscriptions.services import SubscriptionHooks, members
from subscriptions.services.changes import When, cancel, change_addresses
from subscriptions.services.fulfilment import update_order
from subscriptions.services.payments import refund
from subscriptions.webhooks import add_endpoint, send_webhooks
from tests.admin.office import confirm, staff_client, staff_user
from tests.api.client import Api, superuser
from tests.importing.files import MONTHLY, csv_file, load
from tests.privacy.test_fields import text_fields
from tests.shop import Shop, address, usd
from tests.web.test_people import NEW_PASSWORD, link
from tests.web.test_store import add, pay, url
from tests.webhooks.receiver import receiving, status

# Each is planted behind the customer's mark, as in `zqx-street`.
PLANTED = (
    *("mail", "name", "company", "number", "street", "town", "recipient", "oldstreet"),
    *("newstreet", "invited", "colleague", "browser", "card", "token", "key", "reference"),
    *("bundle", "description", "metadata", "note", "tracking", "reason", "refund", "answer"),
    "fault",
)


@pytest.fixture(autouse=True)
def first_of_march(shop, time_machine, settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    time_machine.move_to(shop.at("03-01"))


def command(*args):
    out = StringIO()
    call_command(*args, stdout=out)
    return out.getvalue()


def cells():
    """Every text and JSON value in the database."""
    return {
        (model._meta.label, field.name, str(pk), str(value))
        for model in apps.get_models()
        for field in text_fields(model)
        for pk, value in model._base_manager.values_list("pk", field.name)
    }


def marked(mark):
    return {cell for cell in cells() if mark in cell[3].lower()}


def post(api, path, key, **body):
    response = api.post(path, body, headers={"Idempotency-Key": key})
    assert response.status_code < 300, response.text
    return response.json()


def live_a_life(shop, mark, owner, receiver):
    """A customer from signing up to leaving. Returns their account and their browser."""
    browser, office, staff, now = Client(), Client(), Api(owner), shop.context()
    office.force_login(owner)
    email, term = f"{mark}-mail@example.com", shop.term()
    who = {"email": email, "name": f"{mark}-name", "company": f"{mark}-company"}
    browser.post(url("signup"), who)
    browser.post(link(mail.outbox), NEW_PASSWORD)
    wrong = {"username": email.upper(), "password": "wrong"}
    Client(headers={"User-Agent": f"{mark}-browser"}).post(url("login"), wrong)
    user = User.objects.get(email=email)
    account = user.memberships.get().account
    members.invite(shop.context(user=user), account, f"{mark}-invited@example.com", "buyer")
    colleague = {"email": f"{mark}-colleague@example.com", "role": "buyer"}
    confirm(office, page_of(account, "add_member"), colleague)

    add(browser, term)
    home = {"name": f"{mark}-recipient", "address1": f"{mark}-street", "city": f"{mark}-town"}
    home |= {"state": "ME", "country": "US"}
    browser.post(url("checkout-address"), home)
    chosen = {"method": "new-sandbox", "test_card": "ok"}
    pay(browser, browser.post(url("checkout-payment"), chosen, follow=True))

    account.number = f"{mark}-number@example.com"
    account.save()
    whose = {"storefront": "shop", "account": account.number}
    method = {"payment_type": "sandbox", "token": f"ok:{mark}-token"}
    method["display_name"] = f"{mark}-card"
    card = post(staff, "stored-payments/", f"card-{account.pk}", **whose, **method)
    cart = {"lines": [{"sku": term.product.sku, "term": term.code}], "ship_to": home}
    cart |= {"stored_payment": card["id"], "consent": f"I, {mark}-name, pay $10.00 a month."}
    post(staff, "checkouts/", f"cart-{account.pk}", **whose, **cart)
    post(Api(user), "checkouts/", f"{mark}-key", **whose, **cart)

    old = address(address1=f"{mark}-oldstreet")
    names = {"reference": f"{mark}-reference", "bundle": f"{mark}-bundle"}
    brought = shop.subscribe(account=account, ship_to=old, **names)
    broken = shop.subscribe(account=account, reference=f"{mark}-fault")
    change_addresses(now, brought, ship_to=address(address1=f"{mark}-newstreet"))
    shop.run("03-01")
    assert shop.live(broken).status == "error"
    charge = account.payments.latest("pk")
    post(staff, f"payments/{charge.pk}/refund/", f"refund-{account.pk}", reason=f"{mark}-refund")
    account.orders.update(note=f"{mark}-note")
    for order in account.orders.all():
        update_order(now, order, status="shipped", tracking=f"{mark}-tracking")
    for subscription in account.subscriptions.all():
        cancel(now, subscription, When.NOW, f"{mark}-reason")
    assert send_emails(shop.storefront, now.now).problems == []
    receiver.answer = status(200, f"{mark}-answer".encode())
    send_webhooks([shop.storefront])
    return account, browser


class TellingHooks(SubscriptionHooks):
    def parse_payment_data(self, subscription):
        mark, _, kind = subscription.reference.partition("-")
        if kind == "fault":
            raise ValueError(f"No luck for {subscription.account.name}")
        data = super().parse_payment_data(subscription)
        return replace(data, description=f"{mark}-description", metadata={"a": f"{mark}-metadata"})


def books():
    columns = {
        "orders.Order": ("number", "order_date", "total", "tax", "ship_to__country"),
        "payments.TransactionPayment": ("key", "date", "amount", "currency", "refunded"),
        "subscriptions.Installment": (
            "number",
            "due_date",
            "total",
            "subscription__ship_to__state",
        ),
        "subscriptions.Consent": ("order", "agreed_at"),
    }
    return [
        list(apps.get_model(label).objects.order_by("pk").values_list(*names))
        for label, names in columns.items()
    ]


def test_what_a_customer_left_anywhere_is_exported_and_then_erased(shop, settings, use_hooks):
    use_hooks(TellingHooks)
    settings.WEBHOOKS_ALLOW_PRIVATE_ADDRESSES = True
    owner, office = User.objects.create_superuser("owner", "owner@example.com"), Client()
    with receiving() as receiver:
        add_endpoint(WebhookEndpoint(storefront=shop.storefront, url=receiver.url))
        account, browser = live_a_life(shop, "zqx", owner, receiver)
        other, other_browser = live_a_life(shop, "wvk", owner, receiver)
    everything, money, others = cells(), books(), export_account(other)

    exported = command("export_account", account.number)
    assert set(re.findall(r"zqx-([a-z]+)", exported)) == set(PLANTED)
    assert "wvk" not in exported
    assert "md5$" not in exported
    assert [kind for kind, rows in json.loads(exported).items() if not rows] == []
    assert "Would erase" in command("erase_account", account.number, "--dry-run")
    assert cells() == everything

    command("erase_account", account.number, "--yes")

    assert marked("zqx") == set()
    assert marked("wvk") == {cell for cell in everything if "wvk" in cell[3].lower()}
    assert export_account(other) == others
    assert books() == money
    assert "I, [erased], pay $10.00 a month." in Consent.objects.values_list("text", flat=True)
    assert not browser.session.keys()
    assert other_browser.session.keys()
    assert list(audit_storefront(shop.storefront)) == []

    account.refresh_from_db()
    assert "erased already" in command("erase_account", account.number, "--yes")
    assert [e.data for e in Event.objects.filter(type="account.erased")] == [
        {"account": account.pk}
    ]

    office.force_login(owner)
    kinds = (account.subscriptions, account.orders, account.payments, account.stored_payments)
    rows = [account, Event.objects.latest("pk"), *(kind.latest("pk") for kind in kinds)]
    for row in (*rows, account.subscriptions.get(events__type="subscription.address_changed")):
        assert office.get(page_of(row)).status_code == 200
        assert office.get(page_of(row).rsplit("/", 3)[0] + "/").status_code == 200
    for path in ("subscriptions/", "orders/", "payments/", "stored-payments/", "events/"):
        assert Api(owner).rows(path)
    for export in EXPORTS.values():
        assert len(list(export([shop.storefront]).csv_lines())) > 1
    assert refund(shop.context(), account.payments.earliest("pk"), usd(4)).status == "succeeded"
    assert send_emails(shop.storefront, shop.at("03-01")).problems == []


def test_it_is_refused_with_each_remedy_while_anything_is_open(shop):
    shop.buy("03-01")
    shop.subscribe(token="pending")
    shop.run("03-01")
    shop.new_account(parent=shop.account, name="Branch")
    before = cells()

    with pytest.raises(CommandError) as refusal:
        command("erase_account", shop.account.number, "--yes")

    for remedy in ("cancel them", "let a run finish", "mark them as shipped", "(Branch): take"):
        assert remedy in str(refusal.value)
    assert cells() == before


def test_staff_and_members_of_other_accounts_keep_their_logins(shop):
    shared, clerk, only = shop.new_user(), shop.new_user(), shop.new_user()
    shop.new_account().memberships.create(user=shared)
    User.objects.filter(pk=clerk.pk).update(is_staff=True)

    erase_account(shop.account)

    emails = dict(User.objects.values_list("pk", "email"))
    assert emails == {shared.pk: shared.email, clerk.pk: clerk.email, only.pk: ""}
    assert not shop.account.memberships.exists()


def test_a_failure_at_the_end_erases_nothing(shop, monkeypatch):
    def fail(event):
        raise RefusedError("full", "The disk is full.")

    shop.new_user()
    before = cells()
    monkeypatch.setattr(Event, "save", fail)
    with pytest.raises(RefusedError):
        erase_account(shop.account)
    assert cells() == before


def test_the_command_asks_first_and_an_answer_to_staff_goes_too(shop, monkeypatch):
    made = post(Api(superuser()), "accounts/", "k", number='zqx"1', name="zqx")
    monkeypatch.setattr("builtins.input", lambda prompt: "no")
    with pytest.raises(CommandError, match="Nothing was erased"):
        command("erase_account", 'zqx"1')
    assert Account.objects.get(pk=made["id"]).name == "zqx"

    monkeypatch.setattr("builtins.input", lambda prompt: "yes")
    assert "stay under the number erased-" in command("erase_account", 'zqx"1')
    assert marked("zqx") == set()
    with pytest.raises(CommandError, match="No account has the number"):
        command("erase_account", 'zqx"1')


def test_staff_must_work_for_every_storefront_of_the_account(shop):
    other, account = Shop("other"), shop.account
    shop.card()
    other.card(account=account)
    limited, clerk = staff_client("Support", shop.storefront), staff_user("Support")
    for user in User.objects.all():
        user.user_permissions.add(Permission.objects.get(codename="erase_account"))
    office = Client()
    office.force_login(clerk)

    for verb in ("personal_data", "erase"):
        assert limited.get(page_of(account, verb)).status_code == 403
        assert page_of(account, verb) not in limited.get(page_of(account)).text
        assert page_of(account, verb) in office.get(page_of(account)).text
    assert office.get(page_of(account, "personal_data")).json()["account"]["name"] == account.name
    effect, _ = confirm(office, page_of(account, "erase"))

    assert "accounts (1), payment methods (2)" in effect[0]
    assert [(e.storefront.slug, e.actor) for e in Event.objects.order_by("storefront_id")] == [
        ("shop", clerk),
        ("other", clerk),
    ]
    assert "erased already" in office.get(page_of(account, "erase")).text


def test_importing_an_old_file_does_not_bring_an_erased_customer_back(shop):
    load(shop.storefront, csv_file(MONTHLY | {"account": "zqx"}))
    subscription = shop.storefront.subscriptions.get()
    cancel(shop.context("01-20"), subscription, When.NOW)
    erase_account(subscription.account)

    report = load(shop.storefront, csv_file(MONTHLY | {"account": "zqx"}))
    shop.run("01-31")

    assert (report.existing, shop.charges, marked("zqx")) == (1, [], set())
