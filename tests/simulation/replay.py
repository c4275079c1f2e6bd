"""Where a contract should stand, as its cycles and its changes are gone through in order.

Like the judge, it imports nothing of Perennial's.
"""

from datetime import date

from dateutil.relativedelta import relativedelta

from tests.simulation.model import ADDRESS, Calendar


class Replay:
    def __init__(self, contract, anchor):
        #: The terms in force, which a swap replaces.
        self.terms = contract
        self.price, self.quantity, self.address = contract.price, contract.quantity, ADDRESS
        self.auto_renew, self.minimum = contract.auto_renew, contract.minimum
        self.new_quantity = self.new_terms = self.new_price = None
        #: The changes that are in force.
        self.pause = self.cancellation = None
        self._begin(anchor, anchor.day)

    def _begin(self, anchor, day_of_month):
        terms = self.terms
        self.orders, self.installments = (
            period and Calendar(period, count, anchor, day_of_month, arrears=terms.arrears)
            for period, count in ((terms.orders, terms.n), (terms.installments, terms.m))
        )
        self.calendars = list(filter(None, (self.orders, self.installments)))

    @property
    def served(self):
        return tuple(c.served if c else 0 for c in (self.orders, self.installments))

    @property
    def last_to_end(self):
        return max(self.calendars, key=lambda c: (c.end, c.by_months))

    @property
    def in_step(self):
        return self.terms.combined and all(c.running for c in self.calendars)

    @property
    def prepaid(self):
        return self.terms.served_out(*self.served, 0)[0] - self.served[0]

    @property
    def swaps_schedules(self):
        """A swap to other schedules ends the term here."""
        return self._other_schedules and self._level and not (self.pause or self.cancellation)

    @property
    def _other_schedules(self):
        return bool(self.new_terms) and self.new_terms.schedules != self.terms.schedules

    @property
    def _level(self):
        (delivered, settled), n, m = self.served, self.terms.n, self.terms.m
        return not (n and m) or delivered * m == settled * n

    def unit_price(self, generation, number, due):
        if self.new_price and due >= self.new_price[1]:
            self.price, self.new_price = self.new_price[0], None
        return self.terms.unit_price(generation, number, self.price) if number else self.price

    def amend(self):
        if self._level and not self._other_schedules:
            self._take_what_waits()

    def _take_what_waits(self):
        self.quantity = self.new_quantity or self.quantity
        if self.new_terms:
            self.terms, self.price, self.new_price = self.new_terms, self.new_terms.price, None
        self.new_quantity = self.new_terms = None

    def end_dated_pause(self, day):
        if self.pause and self.pause.value and self.pause.value <= day and not self.cancellation:
            self._go_on(self.pause.value)
            self.pause = None

    def next_term(self, made_on):
        """`made_on`: the day on which Perennial made the next generation, if it did by a swap."""
        last, self.minimum = self.last_to_end, 0
        swaps = self.swaps_schedules
        if not (swaps and self.orders.due):
            self._begin(last.end, last.day_of_month if last.by_months else last.end.day)
        if not swaps:
            return
        first = max(self.orders.due, made_on or date.min)
        self._take_what_waits()
        terms, self.auto_renew = self.terms, self.terms.auto_renew
        start, unit = max(
            (first - relativedelta(**{f"{unit}s": every * terms.arrears}), unit)
            for every, unit in filter(None, (terms.orders, terms.installments))
        )
        self._begin(start, start.day)
        for calendar in self.calendars:
            if calendar.unit == unit:
                calendar.day_of_month = first.day

    def overtake_cancellation(self):
        """The charge that was under way stands, and what it paid for ships."""
        if self.cancellation.kind == "cancel now":
            self._limit(self.served)
        elif any(calendar.served > calendar.limit for calendar in self.calendars):
            self._unlimit()
            self._limit(self.terms.served_out(*self.served, 0))

    def make(self, change):
        if not change.found_paused:
            self.end_dated_pause(change.day)
        if not change.found_waiting:
            self.amend()
        if change.kind in ("quantity", "swap", "price", "address", "auto-renew"):
            self._change_contents(change.kind, change.value)
        else:
            self._change_dates(change)

    def _change_dates(self, change):
        for calendar in self.calendars:
            calendar.early = None
        day, value = change.day, change.value
        match change.kind:
            case "pause":
                self.pause = change
                self._hold()
            case "resume":
                self._go_on(day)
                self.pause = None
            case "skip":
                self._move(lambda calendar: calendar.skip(day))
            case "unskip":
                self._move(Calendar.unskip, undoing=True)
            case "reschedule":
                self._move(lambda calendar: calendar.restart(value))
            case "order now":
                for calendar in self.calendars if self.in_step else [self.orders]:
                    calendar.early = min(day, value)
            case "cancel now" | "cancel period_end":
                self._cancel(change)
            case "uncancel":
                self.cancellation = None
                self._go_on(day)
                if self.pause:
                    self._hold()

    def _change_contents(self, kind, value):
        match kind:
            case "address":
                self.address = value
                return
            case "auto-renew":
                self.auto_renew = value
                if not value and self._other_schedules:
                    self.new_terms = None
                return
            case "quantity":
                self.new_quantity = value
            case "swap":
                self.new_terms = value
            case "price":  # Staff name a new price only once the last is in force.
                self.price = self.new_price[0] if self.new_price else self.price
                self.new_price = value
        self.amend()

    def _cancel(self, change):
        self.cancellation = change
        if change.kind == "cancel now":
            self._limit(self.served)
            return
        if self.pause and (self.prepaid or self.served[1] < self.minimum):
            self._go_on(change.day)
            self.pause = None
        self.pause = self.pause and self.pause._replace(value=None)
        self._unlimit()
        self._limit(self.terms.served_out(*self.served, self.minimum))

    def _hold(self):
        self._limit((self.served[0], self.terms.served_out(*self.served, 0)[1]))

    def _limit(self, limits):
        for calendar, limit in zip((self.orders, self.installments), limits, strict=True):
            if calendar:
                calendar.limit = limit

    def _unlimit(self):
        self._limit((None, None))
        if self.in_step:
            self.orders.slot = self.installments.slot = max(c.slot for c in self.calendars)

    def _go_on(self, day):
        unfinished, credit = [c for c in self.calendars if c.due], self._credit()
        for calendar in unfinished:
            if not calendar.running:
                calendar.not_before(day)
        last = self.last_to_end
        while not unfinished and last.end < day:
            last.slot += 1
        self._unlimit()
        self._keep_within(credit)

    def _move(self, move, *, undoing=False):
        credit = None if undoing else self._credit()
        for calendar in self.calendars if self.terms.combined else self.calendars[:1]:
            if calendar.due:
                move(calendar)
        self._keep_within(credit)

    def _credit(self):
        """With separate schedules, how many deliveries may come before the next installment."""
        orders, installments = self.orders, self.installments
        if self.terms.combined or not (orders and orders.due and installments and installments.due):
            return None
        ahead = 0
        while orders.on(orders.slot + ahead) < installments.due:
            ahead += 1
        return max(ahead, self.prepaid)

    def _keep_within(self, credit):
        orders = self.orders
        if credit is not None and orders.served + credit < orders.count:
            first_unpaid = orders.on(orders.slot + credit)
            if first_unpaid < self.installments.due:
                self.installments.restart(first_unpaid)
