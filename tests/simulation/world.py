"""One seed: a shop, its bank and its customers, living through the days."""

import logging
from collections import Counter, deque
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from itertools import count, cycle
from random import Random
from traceback import format_exception
from unittest.mock import patch

from django.conf import settings
from django.db.models import Q
from django.test import override_settings

from subscriptions.errors import RefusedError
from tests.shop import Shop
from tests.simulation import books
from tests.simulation.actions import ACTIONS, replace_card
from tests.simulation.bank import Bank, OneStep
from tests.simulation.changes import CHANGES
from tests.simulation.customers import Customers
from tests.simulation.faults import Faults, Injected
from tests.simulation.judge import Judge
from tests.simulation.model import UNIT, first_sku

_MERGES = ("bundle", "account", "never")
_PROCESSORS = {"one": "tests.simulation.bank.OneStep", "two": "tests.simulation.bank.TwoStep"}


@dataclass(frozen=True)
class Size:
    name: str
    subscriptions: int
    days: int
    #: The most days from one day with runs to the next.
    longest_gap: int
    #: Crashes at each point, per day with runs.
    crash_rate: float
    #: Actions per day with runs.
    actions: int
    #: Changes to subscriptions per day with runs.
    changes: int


SHORT = Size(
    "short", subscriptions=60, days=50, longest_gap=6, crash_rate=0.02, actions=6, changes=10
)
LONG = Size(
    "long", subscriptions=1000, days=730, longest_gap=20, crash_rate=0.012, actions=3, changes=14
)


@dataclass
class Report:
    seed: int
    size: Size
    subscriptions: int = 0
    cycles: int = 0
    movements: int = 0
    faults: Counter = field(default_factory=Counter)
    actions: Counter = field(default_factory=Counter)
    #: (kind, detail)
    findings: list = field(default_factory=list)

    def failure(self):
        kinds = Counter(kind for kind, _ in self.findings)
        first = dict(reversed(self.findings))
        return "\n".join(
            [
                f"Seed {self.seed} failed. To repeat it:",
                f"  make simulate ARGS='--size {self.size.name} --seed {self.seed}'",
                *(f"{kind} ({n}), first: {first[kind]}" for kind, n in kinds.items()),
            ]
        )


class World(logging.Handler):
    """As a log handler, it hears of the errors that the engine contains."""

    def __init__(self, seed, size):
        super().__init__(logging.ERROR)
        self.size, self.random, self.report = size, Random(seed), Report(seed, size)
        self._numbers, self._changes = count(1), cycle(CHANGES)
        self.shop = Shop(
            f"seed-{seed}",
            currencies=list(UNIT),
            catch_up="one" if seed % 2 else "all",
            time_zone=self.random.choice(["UTC", "America/Los_Angeles", "Pacific/Auckland"]),
        )
        self.storefront = self.shop.storefront
        self.faults = Faults(self.random, size.crash_rate)
        self.report.faults = self.faults.fired
        self.bank = Bank(self.faults, self._meanwhile, self.complain)
        self.contracts, self.offers, self._shoppers = {}, {}, {}
        self.changed_lately = deque(maxlen=8)
        self.customers = Customers(self)
        self._begin(date(2027, 1, 27))  # Near a month's end, with a leap day to come.
        self._may_interrupt, self._interruptions = True, 0

    def unique(self, prefix):
        return f"{prefix}-{self.report.seed}-{next(self._numbers):06}"

    @property
    def subscriptions(self):
        return self.storefront.subscriptions.current()

    def contract(self, subscription):
        return self.contracts[first_sku(subscription.product.sku)]

    def terms(self, subscription):
        return self.offers.get(subscription.product.sku) or self.contract(subscription)

    def shopper(self, account):
        if account.pk not in self._shoppers:
            self._shoppers[account.pk] = self.shop.new_user(account=account)
        return self.context(user=self._shoppers[account.pk], account=account)

    def context(self, **fields):
        return self.shop.context(self.now, **fields)

    def pick(self, rows):
        order = "reference" if hasattr(rows.model, "reference") else "pk"
        ids = list(rows.order_by(order).values_list("pk", flat=True))
        return rows.model.objects.get(pk=self.random.choice(ids)) if ids else None

    def wait(self, minutes):
        if self.now.hour < 23:
            self.now += timedelta(minutes=minutes)

    def complain(self, kind, detail):
        self.report.findings.append((kind, f"on {self.today}: {detail}"))

    def emit(self, record):
        error = record.exc_info and record.exc_info[1]
        if not isinstance(error, Injected):
            self.complain("error logged", f"{record.getMessage()} {error!r}")

    def attempt(self, name, service, *args):
        """Call a service in a process of its own. None if it crashed or was refused."""
        try:
            result = self.faults.as_a_process(service, *args)
        except RefusedError:
            name, result = f"{name}, refused", None
        except Exception as error:  # noqa: BLE001 - Inside a gateway call it would be swallowed.
            self.complain("error raised", "".join(format_exception(error)[-6:]))
            return None
        self.report.actions[name] += 1
        return result

    @contextmanager
    def undisturbed(self):
        """No other action starts meanwhile."""
        was, self._may_interrupt = self._may_interrupt, False
        try:
            yield
        finally:
            self._may_interrupt = was

    def run(self):
        before = self._interruptions
        figures = self.attempt("run", self.shop.run, self.now)
        if figures and not figures.deferred and before == self._interruptions:
            self._nothing_is_left_due()
        return figures

    def live(self):
        with self._installed():
            while len(self.contracts) < self.size.subscriptions:
                self.customers.imported()
            first = self.today
            spells = -(-self.size.days // 365)
            for spell in range(1, spells + 1):
                self.faults.active = True
                while (self.today - first).days < self.size.days * spell // spells:
                    self._day()
                self._calm()
                self._judge()
                if self.report.findings:
                    break
        return self.report

    def _begin(self, day):
        self.today, self.now = day, datetime.combine(day, time(4), self.storefront.zone)

    def _day(self):
        faults = self.faults
        gap = self.random.choice([1, self.random.randint(1, self.size.longest_gap)])
        faults.fired["missed runs"] += gap > 1
        faults.days += 1
        self.shop.configure(merge=_MERGES[faults.days // 4 % len(_MERGES)])
        self._begin(self.today + timedelta(days=gap))
        self.bank.decide_pending(0.5)
        self.bank.down = faults.strikes("outage", 0.3 if self.bank.down else 0.07)
        faults.orders_unwritable = faults.strikes("orders unwritable", 0.1)
        for _ in range(4):
            if self.run() or self.random.random() < 0.2:
                break
            self.wait(self.random.choice([5, 20, 20]))
        faults.orders_unwritable = False
        for _ in range(self.size.actions):
            self._act()
        for _ in range(self.size.changes):
            self._change()

    def _change(self):
        """Each in turn, so that a short run meets them all."""
        next(self._changes)(self)

    def _act(self):
        self.random.choices(list(ACTIONS), list(ACTIONS.values()))[0](self)

    def _meanwhile(self, *, about_to_charge=False):
        if not self._may_interrupt:
            return
        chance = 0.6 / self.size.subscriptions
        with self.undisturbed():
            if about_to_charge and self.faults.strikes("stall beyond the lease", chance):
                self._interruptions += 1
                self.wait(20)
                with self.faults.suspended():  # So that it does overtake the stalled request.
                    self.run()
            elif self.faults.strikes("action during a call", chance):
                self._interruptions += 1
                self._act()
            elif self.faults.strikes("change during a call", 4 * chance):
                self._interruptions += 1
                self._change()

    def _nothing_is_left_due(self):
        today = self.today
        due = Q(order_next_date__lte=today) | Q(installment_next_date__lte=today)
        waiting = Q(due, status="active", cancel_on=None) | Q(retry_date__lte=today)
        left = self.subscriptions.filter(waiting).exclude(installments__holds=True)
        if references := list(left.values_list("reference", flat=True)):
            self.complain("forgotten", f"a whole run left {references} due")
        for subscription in self.subscriptions.filter(failure_code="fault"):
            self.complain("engine fault", subscription.last_recurring_failure)

    def _calm(self):
        """The faults stop. Runs alone must mend all but the cards that no longer work."""
        self.faults.active = self.bank.down = False
        self.bank.decide_pending(1)
        for days in (1, max(self.storefront.retry_days)):
            self._begin(self.today + timedelta(days=days))
            self.run()
        for _ in range(3):
            stopped = self.subscriptions.filter(status="error").order_by("reference")
            for subscription in {each.stored_payment_id: each for each in stopped}.values():
                replace_card(self, subscription)
            self.run()

    def _judge(self):
        judge = Judge(
            books.read(self.storefront),
            self.contracts,
            self.bank.ledger,
            self.today,
            catch_up=self.storefront.catch_up,
        )
        report = self.report
        report.findings += judge.verdict()
        report.subscriptions, report.cycles = len(self.contracts), judge.cycles
        report.movements = len(self.bank.ledger)

    def _installed(self):
        stack = ExitStack()
        for change in (
            override_settings(
                PERENNIAL_PROCESSORS=settings.PERENNIAL_PROCESSORS | _PROCESSORS,
                PERENNIAL_BATCH_SIZE=min(500, self.size.subscriptions // 2),
            ),
            patch.dict(OneStep.banks, {self.storefront.slug: self.bank}),
            patch("subscriptions.services.hooks.checkout._new_reference", lambda: self.unique("S")),
            patch.object(logging.getLogger(), "handlers", [self]),
            self.faults.in_the_database(),
        ):
            stack.enter_context(change)
        return stack
