"""Holding the books against the contracts and the bank's ledger, once the faults have stopped."""

from collections import Counter, defaultdict

from tests.simulation.model import UNIT, Calendar, total

_SETTLED = ("paid", "on_account")


def _grouped(rows, column):
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, column)].append(row)
    return groups


class Judge:
    def __init__(self, books, contracts, ledger, today, *, catch_up):
        self.books, self.contracts, self.ledger, self.today = books, contracts, ledger, today
        self.passes_over = catch_up == "one"
        #: (kind, detail)
        self.findings = []
        self.cycles = 0
        self.orders = {order.id: order for order in books.orders}
        self.payments = {payment.id: payment for payment in books.payments}
        self.placed = [row for row in books.lines if self.orders[row.order].status == "submitted"]
        self.settled = [row for row in books.installments if row.status in _SETTLED]
        self.deliveries = _grouped((line for line in self.placed if line.cycle), "subscription")
        self.installments = _grouped(self.settled, "subscription")
        # What the contracts say, by row id: (subtotal, whether it ships), or None if prepaid.
        self.line_bills, self.installment_bills = {}, {}

    def verdict(self):
        self._ledger()
        self._refunds()
        sold = [
            row
            for row in self.books.subscriptions
            if not row.original_order or self.orders[row.original_order].status != "void"
        ]
        terms = _grouped(sold, "sku")
        for contract in self.contracts.values():
            self._contract(contract, sorted(terms[contract.sku], key=lambda row: row.generation))
        self._orders()
        self._charges()
        return self.findings

    def expect(self, holds, kind, *about):
        if not holds:
            self.findings.append((kind, " ".join(map(str, about))))
        return holds

    def _ledger(self):
        moved = Counter((m.key, m.token, m.currency, m.amount, m.refunds) for m in self.ledger)
        recorded = Counter()
        for payment in self.books.payments:
            self.expect(payment.closed_at and not payment.needs_staff, "stuck", payment)
            if payment.status == "succeeded":
                charge = self.payments.get(payment.charge)
                token, refunds = (charge or payment).token, charge and charge.key
                recorded[payment.key, token, payment.currency, payment.amount, refunds] += 1
        for movement in moved - recorded:
            kind = "charged twice" if moved[movement] > 1 else "money moved unrecorded"
            self.expect(False, kind, movement)
        for movement in recorded - moved:
            self.expect(False, "recorded money never moved", movement)

    def _refunds(self):
        refunds = _grouped(self.books.payments, "charge")
        for charge in refunds[None]:
            given = sum(
                r.amount for r in refunds[charge.id] if r.status in ("succeeded", "on_account")
            )
            self.expect(given == charge.refunded <= charge.amount, "wrong refund", given, charge)

    def _contract(self, contract, terms):
        if not terms:
            self.expect(contract.cart, "forgotten", contract)
            return
        generations = [term.generation for term in terms]
        if not self.expect(generations == list(range(1, len(terms) + 1)), "served twice", terms):
            return
        bought = self.orders.get(terms[0].original_order)
        anchor = contract.anchor(bought and bought.order_date)
        day_of_month = anchor.day
        for term in terms:
            calendars = [
                period and Calendar(period, count, anchor, day_of_month, arrears=contract.arrears)
                for period, count in (
                    (contract.orders, contract.n),
                    (contract.installments, contract.m),
                )
            ]
            self._term(contract, term, *calendars)
            last = max(filter(None, calendars), key=lambda c: (c.end, c.by_months))
            self._ending(contract, term, calendars, last.end, has_successor=term is not terms[-1])
            anchor = last.end
            day_of_month = day_of_month if last.by_months else anchor.day

    def _term(self, contract, term, orders, installments):
        lines = sorted(self.deliveries[term.id], key=lambda line: line.cycle)
        paid = sorted(self.installments[term.id], key=lambda row: row.number)
        self.cycles += len(lines) + sum(not row.cycle for row in paid)
        at_checkout = contract.starts_at_checkout and term.generation == 1
        self.cycles -= bool(at_checkout and lines)
        for row in paid:
            first = at_checkout and row.number == 1
            self._serve(contract, installments, row.number, row, self._claimed_on(row), first)
            subtotal = contract.subtotal(contract.unit_price(term.generation, row.number))
            self.expect(row.subtotal == subtotal, "wrong amount", subtotal, row, contract)
            self.installment_bills[row.id] = (subtotal, bool(row.cycle))
        paying = {row.cycle: row for row in paid if row.cycle}
        for line in lines:
            first = at_checkout and line.cycle == 1
            order, row = self.orders[line.order], paying.pop(line.cycle, None)
            day = self._claimed_on(row) if row else order.order_date
            self._serve(contract, orders, line.cycle, line, day, first)
            if row:
                self.line_bills[line.id] = self.installment_bills[row.id]
                payment = self.payments.get(row.payment)
                self.expect(not payment or payment.order == order.id, "shipped unpaid", line)
                self.expect(row.settled_on <= order.order_date, "shipped unpaid", line, row)
            elif not installments:
                self.line_bills[line.id] = (contract.subtotal(contract.price), True)
            elif not first:
                self._paid_up(contract, line, order.order_date, paid, installments)
        self.expect(not paying, "paid and unshipped", paying, contract)

    def _claimed_on(self, row):
        return self.payments[row.payment].date if row.payment else row.settled_on

    def _serve(self, contract, calendar, number, row, day, at_checkout):
        kind = "served twice" if number <= calendar.served else "forgotten"
        if self.expect(number == calendar.served + 1, kind, row, contract):
            on_time = row.due_date == calendar.due and row.due_date <= day
            self.expect(on_time, "wrong date", calendar.due, day, row, contract)
            calendar.serve(day if self.passes_over and not at_checkout else None)

    def _paid_up(self, contract, line, day, paid, installments):
        """A delivery that ships alone waits for every installment that is due by then."""
        late = [row for row in paid if row.due_date <= day < row.settled_on]
        let_off = contract.cancellation and contract.cancellation.day <= day
        unpaid = installments.due and installments.due <= day and not let_off
        self.expect(not late and not unpaid, "shipped unpaid", line, late, contract)

    def _ending(self, contract, term, calendars, end, *, has_successor):
        cancellation = contract.cancellation
        cancelled = cancellation and cancellation.generation == term.generation
        limits = self._limits(contract, term) if cancelled else (None, None)
        to_come = []
        for calendar, limit in zip(calendars, limits, strict=True):
            if calendar:
                kept = limit is None or calendar.served <= limit
                self.expect(kept, "served after cancelling", limits, term, contract)
                if calendar.due and (limit is None or calendar.served < limit):
                    to_come.append(calendar.due)
        self.expect(all(day > self.today for day in to_come), "forgotten", to_come, term, contract)
        if to_come:
            allowed = ["active"]
        elif cancelled:
            latest = max(calendar.due or calendar.end for calendar in filter(None, calendars))
            over = cancellation.at_once or latest <= self.today
            allowed = ["cancelled"] if over else ["active", "cancelled"]
        elif end > self.today:
            allowed = ["active"]
        else:
            allowed = ["renewed" if contract.auto_renew else "expired"]
        right = term.status in allowed and has_successor == (term.status == "renewed")
        self.expect(right, "wrong status", allowed, term, contract)

    def _limits(self, contract, term):
        asked = contract.cancellation
        then = after = (asked.delivered, asked.settled)
        for row in self.installments[term.id]:
            if row.id == asked.under_way:  # It stands, and what it paid for ships.
                after = (asked.delivered + bool(row.cycle), asked.settled + 1)
        if asked.at_once:
            return after
        limits = contract.served_out(*then, contract.minimum)
        overran = after[0] > limits[0] or after[1] > limits[1]
        return contract.served_out(*after, 0) if overran else limits

    def _orders(self):
        parts = _grouped(self.placed, "parent")
        lines = _grouped(parts[None], "order")
        carts = Counter()
        for order in self.books.orders:
            self.expect(order.status in ("submitted", "void"), "stuck", order)
            if order.status != "submitted":
                continue
            bills = []
            for line in lines[order.id]:
                contract = self.contracts[line.sku]
                kit = [(sku, each * contract.quantity) for sku, each in contract.kit if line.ships]
                packed = [(part.sku, part.quantity) for part in parts[line.id]]
                ships = order.recurring or not contract.start
                right = (line.quantity, packed, line.ships) == (contract.quantity, kit, ships)
                self.expect(right, "wrong goods", line, packed, contract)
                self.expect(line.cycle or not order.recurring, "shipped unpaid", line)
                bought = (contract.checkout_subtotal, ships)
                bills.append(self.line_bills.get(line.id) if order.recurring else bought)
            self.expect(bills, "wrong goods", order)
            expected = _total(bills, order.currency)
            self.expect(order.total == expected, "wrong amount", expected, order)
            carts[order.checkout_key] += not order.recurring
        self.expect(max(carts.values(), default=0) <= 1, "served twice", carts.most_common(1))

    def _charges(self):
        shares = _grouped(self.settled, "payment")
        paid_orders = Counter()
        for payment in self.books.payments:
            if payment.charge or payment.status not in ("succeeded", "on_account"):
                self.expect(not shares[payment.id], "shipped unpaid", payment)
                continue
            order = self.orders.get(payment.order)
            if order:
                paid_orders[order.id] += 1
                self.expect(order.status == "submitted", "paid and unshipped", payment)
                self.expect(order.account == payment.account, "wrong payer", payment)
                self.expect(paid_orders[order.id] == 1, "charged twice", order)
                expected = order.total
            else:
                bills = [self.installment_bills.get(row.id) for row in shares[payment.id]]
                expected = _total(bills, payment.currency)
            self.expect(payment.amount == expected, "wrong amount", expected, payment)
        self._without_payment(shares[None], paid_orders)

    def _without_payment(self, installments, paid_orders):
        """Only what is free, or on account, may do without."""
        contracts = {row.id: self.contracts[row.sku] for row in self.books.subscriptions}
        for row in installments:
            contract = contracts[row.subscription]
            self.expect(contract.on_account or not row.total, "shipped unpaid", row, contract)
            if not row.cycle and not (contract.starts_at_checkout and row.number == 1):
                # Its share of a merged tax can be a unit off what it would pay alone.
                off = row.total - total([row.subtotal], contract.currency, ships=False)
                self.expect(abs(off) <= UNIT[contract.currency], "wrong amount", row, contract)
        for line in self.placed:
            order = self.orders[line.order]
            if not (order.recurring or line.parent or self.contracts[line.sku].on_account):
                self.expect(paid_orders[order.id] or not order.total, "shipped unpaid", order)


def _total(bills, currency):
    billed = [bill for bill in bills if bill]
    if not billed:
        return 0
    return total([amount for amount, _ in billed], currency, ships=any(s for _, s in billed))
