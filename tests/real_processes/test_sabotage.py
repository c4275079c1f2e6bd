"""The races of `test_overlapping`, with guards taken out: proof that those tests can fail.

Only on PostgreSQL, since on SQLite the lock is the transaction itself.
"""

import pytest

from tests.audit.constraints import without_unique_constraints

pytestmark = pytest.mark.postgres


@pytest.fixture(autouse=True)
def without_the_lock(stage):
    stage.settings = "tests.real_processes.settings_without_lock"


def test_without_the_lock_a_run_overtakes_and_the_constraints_refuse_the_other(stage):
    stage.subscribers(10)
    assert [run["charges"] for run in stage.race_two_runs()] == [0, 10]
    stage.assert_served_once(10)


def test_without_the_lock_only_the_gateway_stops_a_second_refund(stage, shop):
    shop.buy("03-01")
    assert stage.race_two_refunds("6.00", "7.00") == ("declined", "succeeded")
    assert stage.given_back == ["7.00"]
    assert stage.audit() == {"refund_amount": 1}


def test_without_the_lock_and_the_constraints_only_the_key_saves_the_money(stage):
    with without_unique_constraints():
        stage.subscribers(10)
        assert [run["charges"] for run in stage.race_two_runs()] == [10, 10]
        assert stage.count("sandbox-charges", "amount") == {"10.00": 10}
        assert stage.count("payments", "status") == {"succeeded": 20}
        assert stage.count("orders", "status") == {"submitted": 20}
        assert stage.audit() == {"charged_twice": 10, "shipped_twice": 10, "order_amount": 20}
