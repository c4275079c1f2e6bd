"""Processors that stand in for a gateway, and note each charge for the benchmark to check."""

import os
import time

from django.conf import settings

from orders.money import plain
from payments.processors import Outcome, PaymentProcessor, Result


class InstantProcessor(PaymentProcessor):
    """Writes a line per charge: when it was asked for, its key and its amount."""

    concurrency = 1

    def __init__(self, storefront):
        super().__init__(storefront)
        self._log = (settings.PERENNIAL_HOME / f"charges-{os.getpid()}.log").open("ab", buffering=0)

    def process(self, request):
        self._log.write(f"{time.time()} {request.key} {plain(request.amount)}\n".encode())
        return Result(Outcome.SUCCEEDED)

    def look_up(self, request):
        return Result(Outcome.UNKNOWN)

    void = refund = look_up


class SlowProcessor(InstantProcessor):
    concurrency = 48
    rate_limit = 100

    def process(self, request):
        result = super().process(request)
        time.sleep(0.3)
        return result
