"""Processes that die, or lose their database, while money is moving."""

from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from tests.real_processes.stage import drop_connections_in_a_transaction, wait_until

NEVER_ANSWERS = {"SANDBOX_LATENCY_MS": "600000"}


def once_the_lease_is_over():
    return time_machine.travel(timezone.now() + timedelta(minutes=16))


def test_a_run_killed_mid_charge(stage, shop):
    stage.subscribers(60)
    run = stage.run(DJANGO_SETTINGS_MODULE="config.settings", **NEVER_ANSWERS)
    wait_until(lambda: len(shop.charges) == 48)  # As many as are sent at a time.
    run.kill()

    assert stage.count("payments", "status") == {"open": 60}
    assert stage.export("orders") == []
    with once_the_lease_is_over():
        assert stage.audit() == {"payment_stuck": 60, "run_died": 1}
    assert stage.run_here("12:14")["charges"] == 0
    assert len(shop.charges) == 48

    later = stage.start("process_subscriptions", "--as-of", "2027-03-01T12:15", "--json")
    assert later.figures()["charges"] == 60
    stage.assert_served_once(60)


@pytest.mark.parametrize(
    ("gate", "taken", "stuck"), [("claiming", 0, 0), ("sending", 0, 5), ("settling", 5, 5)]
)
def test_a_run_killed_at_each_other_step(stage, shop, gate, taken, stuck):
    stage.subscribers(5)
    stage.run(gate=gate).at_gate().kill()

    assert (len(shop.charges), shop.orders) == (taken, [])
    with once_the_lease_is_over():
        findings = stage.audit()
    assert (findings["run_died"], findings["payment_stuck"]) == (1, stuck)
    stage.run_here("12:15")
    stage.assert_served_once(5)


def test_a_checkout_killed_mid_charge(stage, shop):
    term = shop.term()
    shop.card()
    checkout = stage.call("check_out()", **NEVER_ANSWERS)
    wait_until(lambda: shop.charges)
    checkout.kill()

    assert shop.checkout("03-01", term, key="cart").order.status == "pending"
    with once_the_lease_is_over():
        assert stage.audit() == {"checkout_pending": 1}
    stage.run_here("12:15")
    assert stage.count("subscriptions", "status") == {"active": 1}
    stage.assert_served_once(1)


def test_a_refund_killed_once_the_money_has_moved(stage, shop):
    shop.buy("03-01")
    stage.call("give_back('6.00')", gate="refunded").at_gate().kill()

    assert stage.count("payments", "kind", "status") == {"charge succeeded": 1, "refund open": 1}
    with once_the_lease_is_over():
        assert stage.audit() == {"payment_stuck": 1}
    stage.run_here("12:15")
    assert stage.given_back == ["6.00"]
    assert stage.count("payments", "kind", "status", "refunded") == {
        "charge succeeded 6.00": 1,
        "refund succeeded 0.00": 1,
    }
    assert stage.audit() == {}


@pytest.mark.postgres
@pytest.mark.parametrize(("gate", "taken"), [("claiming", 0), ("settling", 5)])
def test_a_run_that_loses_its_connection(stage, shop, gate, taken):
    stage.subscribers(5)
    run = stage.run(gate=gate).at_gate()
    assert drop_connections_in_a_transaction() == 1
    run.release()

    assert "database" in run.figures(status=1)["failure"]
    assert (len(shop.charges), shop.orders) == (taken, [])
    assert stage.count("subscriptions", "status") == {"active": 5}
    with once_the_lease_is_over():
        assert stage.audit()["run_died"] == 1
    stage.run_here("12:15")
    stage.assert_served_once(5)
