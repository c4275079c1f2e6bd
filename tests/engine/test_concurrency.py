"""Runs that overlap, on real connections."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, Event

import pytest
from django.db import connection, transaction

from orders.locks import lock_accounts
from payments.processors.sandbox import SandboxProcessor
from subscriptions.services import SubscriptionHooks

pytestmark = pytest.mark.django_db(transaction=True)


def in_thread(pool, work):
    def closing():
        try:
            return work()
        finally:
            connection.close()

    return pool.submit(closing)


def test_three_runs_at_once_serve_each_cycle_once(shop, use_hooks, settings):
    settings.PERENNIAL_BATCH_SIZE = 5
    for _ in range(20):
        shop.subscribe(account=shop.new_account(), n=1, auto_renew=True, start="02-01")
    shop.configure(catch_up="all")
    all_have_picked = Barrier(3, timeout=30)

    @use_hooks
    class Hooks(SubscriptionHooks):
        waited = False

        def pre_process_subscriptions(self, batch):
            if not self.waited:
                self.waited = True
                all_have_picked.wait()

    with ThreadPoolExecutor(3) as pool:
        runs = [in_thread(pool, lambda: shop.run("03-01")) for _ in range(3)]
    assert [run.result().problems for run in runs] == [[], [], []]
    assert sum(run.result().renewed for run in runs) == 20
    assert shop.charges == shop.orders == [("03-01", "10.00")] * 40


def test_nothing_is_locked_while_the_processor_is_called(shop, use_processor):
    shop.subscribe()
    seen = []

    def look_from_outside():
        with transaction.atomic():
            return lock_accounts([shop.account.pk], wait=False), shop.attempts

    @use_processor
    class Watched(SandboxProcessor):
        def process(self, request):
            with ThreadPoolExecutor(1) as pool:
                seen.append(in_thread(pool, look_from_outside).result())
            return super().process(request)

    shop.run("03-01")
    assert seen == [([shop.account.pk], [("03-01", "open", "10.00")])]


@pytest.mark.postgres
def test_a_run_comes_back_to_an_account_that_was_locked(shop, use_hooks):
    shop.subscribe()
    passed_over = Event()

    @use_hooks
    class Hooks(SubscriptionHooks):
        def post_process_subscriptions(self, batch):
            passed_over.set()

    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        lock_accounts([shop.account.pk])
        run = in_thread(pool, lambda: shop.run("03-01"))
        assert passed_over.wait(30)
        assert shop.orders == []
    assert run.result().orders == 1
