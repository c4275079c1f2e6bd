"""Processes that go for the same work at once."""

import pytest


def test_three_runs_at_once_serve_each_cycle_once(stage):
    stage.subscribers(60)
    options = {"gate": "picked", "PERENNIAL_BATCH_SIZE": "5", "SANDBOX_LATENCY_MS": "20"}
    runs = [stage.run(**options) for _ in range(3)]
    for run in runs:
        run.at_gate()
    for run in runs:
        run.release()
    assert stage.audit() == {}
    figures = [run.figures() for run in runs]
    assert sum(run["charges"] for run in figures) == 60
    assert [run["problems"] for run in figures] == [[], [], []]
    stage.assert_served_once(60)


@pytest.mark.postgres
def test_a_run_waits_for_one_that_is_claiming(stage):
    stage.subscribers(10)
    assert [run["charges"] for run in stage.race_two_runs()] == [10, 0]
    stage.assert_served_once(10)


def test_two_refunds_at_once_cannot_exceed_the_payment(stage, shop):
    shop.buy("03-01")
    assert stage.race_two_refunds("6.00", "7.00") == ("succeeded", "refund_too_large")
    assert stage.given_back == ["6.00"]
    assert stage.count("payments", "kind", "status", "amount", "refunded") == {
        "charge succeeded 10.00 6.00": 1,
        "refund succeeded 6.00 0.00": 1,
    }
    assert stage.audit() == {}
