import re
import socket
import subprocess
from urllib.request import ProxyHandler, build_opener

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command

from orders.models import Order, Storefront
from payments.models import TransactionPayment
from subscriptions.audit import audit_storefront
from subscriptions.models import Subscription
from tests.admin.pages import open_every_page
from tests.processes import PERENNIAL, environment, shared_database_url


def test_the_demo_has_a_year_of_history_and_a_repeat_only_serves_it(
    transactional_db, admin_client, tmp_path
):
    call_command("demo", "--no-serve", "--customers", "2")

    orders, payments = Order.objects.count(), TransactionPayment.objects.count()
    first, last = (Order.objects.order_by(by)[0].order_date for by in ("order_date", "-order_date"))
    assert (last - first).days > 350
    assert set(Subscription.objects.sold().values_list("status", flat=True)) == {
        "active",
        "paused",
        "past_due",
        "error",
        "cancelled",
        "expired",
        "renewed",
    }
    assert set(TransactionPayment.objects.values_list("currency", flat=True)) == {"USD", "EUR"}
    assert TransactionPayment.objects.open().get().status == "unknown"
    assert audit_storefront(Storefront.objects.get()) == []
    assert open_every_page(admin_client) > 50

    variables = environment(DATABASE_URL=shared_database_url())
    command = [*PERENNIAL, "demo", "--port", "0"]
    with subprocess.Popen(
        command, cwd=tmp_path, env=variables, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            said = ""
            while "Ctrl-C" not in said and (line := server.stdout.readline()):
                said += line
            address = re.search(r"http://127\.0\.0\.1:\d+/admin/", said)[0]
            with build_opener(ProxyHandler({})).open(address, timeout=60) as page:
                assert b"Log in | Perennial" in page.read()
        finally:
            server.terminate()

    password = re.search(r"demo-admin +(\w+)", said)[1]
    assert User.objects.get(username="demo-admin", is_superuser=True).check_password(password)
    assert User.objects.get(username="demo-support", is_staff=True).groups.get().name == "Support"
    assert re.findall(r"demo-([a-z-]+) ", said) == [
        "admin",
        "catalogue",
        "finance",
        "read-only",
        "support",
    ]
    assert (Order.objects.count(), TransactionPayment.objects.count()) == (orders, payments)


@pytest.mark.parametrize(
    ("storefront", "message"),
    [(["real"], "has a live storefront"), (["demo", "--sandbox"], "Another storefront is called")],
)
def test_it_keeps_out_of_a_shops_own_data(transactional_db, django_user_model, storefront, message):
    call_command("create_storefront", *storefront)

    with pytest.raises(CommandError, match=message):
        call_command("demo", "--no-serve")

    assert not django_user_model.objects.exists()


def test_a_taken_port_is_reported_at_once(db):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(CommandError, match=f"Cannot listen on port {port}"):
            call_command("demo", "--port", str(port))
