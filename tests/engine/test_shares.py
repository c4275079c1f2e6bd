"""A run that several workers share."""

import gc

import pytest
from django.db import OperationalError
from kombu.exceptions import OperationalError as BrokerError

from subscriptions import tasks
from subscriptions.engine import shares
from subscriptions.engine.run import join_run
from subscriptions.models import Run
from subscriptions.services import SubscriptionHooks


@pytest.fixture(autouse=True)
def five_due(shop, settings):
    """In shares of two."""
    settings.PERENNIAL_BATCH_SIZE = 1
    for _ in range(5):
        shop.subscribe(account=shop.new_account())


def recorded():
    run = Run.objects.latest("pk")
    return run.status, run.figures["charges"], run.figures["paid"]


def test_the_record_adds_up_what_each_worker_did(shop):
    helped = []

    def help_after_one_share(step, done, total):
        if not helped:
            helped.append(join_run(Run.objects.get()))

    own = shop.run("03-01", call_for_help=lambda run: None, progress=help_after_one_share)

    assert (own.charges, helped[0].charges) == (2, 3)
    assert recorded() == ("finished", 5, {"USD": "50.00"})
    assert shop.charges == shop.orders == [("03-01", "10.00")] * 5
    assert shop.storefront.daily_figures.get().active == 5
    assert join_run(Run.objects.get()).cycles == 0
    assert gc.isenabled()


def test_with_the_broker_down_one_worker_does_it_all(shop, monkeypatch, time_machine):
    def refuse(*args, **options):
        raise BrokerError("Connection refused")

    monkeypatch.setattr(tasks.help_with_run, "apply_async", refuse)
    time_machine.move_to(shop.at("03-01"))

    tasks.process_storefront("shop")

    assert recorded() == ("finished", 5, {"USD": "50.00"})


def test_a_share_that_is_lost_with_its_worker_is_served_by_the_next_run(shop):
    shop.run("03-01", call_for_help=lambda run: shares.take_share(run.pk))
    assert recorded() == ("running", 3, {"USD": "30.00"})

    shop.run("03-01", call_for_help=pytest.fail)  # Two are too few to share.

    assert recorded() == ("finished", 2, {"USD": "20.00"})
    assert len(shop.charges) == 5


def test_an_outage_fails_the_run_and_no_more_shares_are_handed_out(shop, use_hooks):
    @use_hooks
    class Outage(SubscriptionHooks):
        def pre_process_subscriptions(self, batch):
            if len(shop.charges) == 3:
                raise OperationalError("The server closed the connection.")

    with pytest.raises(OperationalError):
        shop.run("03-01", call_for_help=lambda run: None)

    assert recorded() == ("failed", 3, {"USD": "30.00"})
    assert shares.take_share(Run.objects.get().pk) is None
