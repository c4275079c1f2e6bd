"""Holding the books against the contracts and the bank's ledger, once the faults have stopped."""

from collections import Counter, defaultdict, deque
from itertools import zip_longest

from tests.simulation.model import ADDRESS, UNIT, first_sku, to_unit, total
from tests.simulation.replay import Replay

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
        # By line id: (SKU, quantity, kit, street).
        self.goods = {}
        # Ids of payments that prepaid goods after a cancellation had ended their subscription.
        self.too_late = set()
        self.first_told = {}
        # By subscription id: the day of its first amendment.
        self.amended_on = {}
        for event in reversed(books.events):
            if event.type == "subscription.amended":
                self.amended_on[event.subscription] = event.date
            self.first_told["order", event.order] = event.id
            self.first_told["payment", event.payment] = event.id
            if "number" in event.data:
                self.first_told[event.subscription, event.data["number"]] = event.id

    def verdict(self):
        self._ledger()
        self._refunds()
        sold = [
            row
            for row in self.books.subscriptions
            if not row.original_order or self.orders[row.original_order].status != "void"
        ]
        terms = defaultdict(list)
        for row in sold:
            terms[first_sku(row.sku)].append(row)
        for contract in self.contracts.values():
            self._contract(contract, sorted(terms[contract.sku], key=lambda row: row.generation))
        self._orders()
        self._charges()
        for payment in self.books.payments:
            alerted_rightly = payment.needs_staff == (payment.id in self.too_late)
            self.expect(payment.closed_at and alerted_rightly, "stuck", payment)
        return self.findings

    def expect(self, holds, kind, *about):
        if not holds:
            self.findings.append((kind, " ".join(map(str, about))))
        return holds

    def _ledger(self):
        moved = Counter((m.key, m.token, m.currency, m.amount, m.refunds) for m in self.ledger)
        recorded = Counter()
        for payment in self.books.payments:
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
        replay = Replay(contract, contract.anchor(bought and bought.order_date))
        for term, successor in zip_longest(terms, terms[1:]):
            self._term(contract, term, replay)
            self._ending(contract, term, replay, has_successor=successor is not None)
            replay.next_term(successor and self.amended_on.get(successor.id))

    def _term(self, contract, term, replay):
        at_checkout = contract.starts_at_checkout and term.generation == 1
        changes = deque(c for c in contract.changes if c.generation == term.generation)
        for line, row in self._cycles(contract, term):
            first = at_checkout and (line.cycle if line else row.number) == 1
            self.cycles += not (first and line)
            asked_for = None
            while changes and changes[0].served == replay.served:
                asked_for = replay.calendars[0].early
                replay.make(changes.popleft())
            under_way = row and replay.cancellation and replay.cancellation.under_way == row.id
            if under_way:  # It was claimed before the cancellation.
                for calendar in replay.calendars:
                    calendar.early = asked_for if line else None
            self._cycle(contract, term, replay, line, row, first=first, under_way=under_way)
            if under_way:
                replay.overtake_cancellation()
                if replay.cancellation.kind == "cancel now" and replay.prepaid:
                    self.too_late.add(row.payment)
        for change in changes:
            self.expect(change.served == replay.served, "wrong count", change, contract)
            replay.make(change)
        replay.end_dated_pause(self.today)
        replay.amend()
        counted = (term.orders_delivered, term.installments_settled)
        self.expect(counted == replay.served, "wrong count", replay.served, term)

    def _cycles(self, contract, term):
        """Each (delivery, installment) that was served, in the order in which they were claimed."""
        paid = self.installments[term.id]
        paying = {row.cycle: row for row in paid if row.cycle}
        cycles = [(line, paying.pop(line.cycle, None)) for line in self.deliveries[term.id]]
        self.expect(not paying, "paid and unshipped", paying, contract)
        cycles += [(None, row) for row in paid if not row.cycle]
        return sorted(cycles, key=lambda cycle: self._moment(*cycle))

    def _moment(self, line, row):
        """The id of the first event that tells of a cycle. A checkout's may have none."""
        if not row:
            return self.first_told.get(("order", line.order), 0)
        about = ("payment", row.payment) if row.payment else (row.subscription, row.number)
        return self.first_told.get(about, 0)

    def _cycle(self, contract, term, replay, line, row, *, first, under_way):
        order = line and self.orders[line.order]
        day = self._claimed_on(row) if row else order.order_date
        replay.end_dated_pause(day)
        replay.amend()
        self.expect(under_way or not replay.swaps_schedules, "swap not made", line, row, contract)
        if line and not row and replay.installments and not first:
            self._paid_up(contract, term, replay.installments, line, day)
        for calendar, served in ((replay.orders, line), (replay.installments, row)):
            if served:
                kind = "served after cancelling" if replay.cancellation else "served while paused"
                self.expect(calendar.running or under_way, kind, served, contract)
                number = line.cycle if served is line else row.number
                self._serve(contract, calendar, number, served, day, first)
        if row or not replay.installments:
            price = replay.unit_price(term.generation, row and row.number, (row or line).due_date)
            bill = (to_unit(price * replay.quantity, contract.currency), bool(line))
            if row:
                self.expect(row.subtotal == bill[0], "wrong amount", bill, row, contract)
                self.installment_bills[row.id] = bill
            if line:
                self.line_bills[line.id] = bill
        if line:
            terms = replay.terms
            self.goods[line.id] = (terms.sku, replay.quantity, terms.kit, replay.address)
        if line and row:
            payment = self.payments.get(row.payment)
            self.expect(not payment or payment.order == order.id, "shipped unpaid", line)
            self.expect(row.settled_on <= order.order_date, "shipped unpaid", line, row)

    def _claimed_on(self, row):
        return self.payments[row.payment].date if row.payment else row.settled_on

    def _serve(self, contract, calendar, number, row, day, at_checkout):
        kind = "served twice" if number <= calendar.served else "forgotten"
        if self.expect(number == calendar.served + 1, kind, row, contract):
            on_time = row.due_date == calendar.due and row.due_date <= day
            self.expect(on_time, "wrong date", calendar.due, day, row, contract)
            calendar.serve(day if self.passes_over and not at_checkout else None)

    def _paid_up(self, contract, term, installments, line, day):
        """A delivery that ships alone waits for every installment that is due by then."""
        claimed = (row for row in self.installments[term.id] if row.number <= installments.served)
        late = [row for row in claimed if day < row.settled_on]
        unpaid = installments.running and installments.due <= day
        self.expect(not late and not unpaid, "shipped unpaid", line, late, contract)

    def _ending(self, contract, term, replay, *, has_successor):
        to_come = [c.due for c in replay.calendars if c.running and not replay.swaps_schedules]
        self.expect(all(day > self.today for day in to_come), "forgotten", to_come, term, contract)
        live = "paused" if replay.pause else "active"
        if replay.swaps_schedules:
            allowed = ["renewed"]
        elif replay.cancellation and not to_come:
            latest = max(calendar.due or calendar.end for calendar in replay.calendars)
            over = replay.cancellation.kind == "cancel now" or latest <= self.today
            allowed = ["cancelled"] if over else [live, "cancelled"]
        elif to_come or replay.pause or replay.last_to_end.end > self.today:
            allowed = [live]
        else:
            allowed = ["renewed" if replay.auto_renew else "expired"]
        right = term.status in allowed and has_successor == (term.status == "renewed")
        self.expect(right, "wrong status", allowed, term, contract)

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
                contract = self.contracts[first_sku(line.sku)]
                as_sold = (contract.sku, contract.quantity, contract.kit, ADDRESS)
                sku, quantity, kit, street = self.goods.get(line.id, as_sold)
                kit = [(part, each * quantity) for part, each in kit if line.ships]
                packed = [(part.sku, part.quantity) for part in parts[line.id]]
                ships = order.recurring or not contract.start
                sent = (line.sku, line.quantity, packed, line.ships)
                self.expect(sent == (sku, quantity, kit, ships), "wrong goods", sent, contract)
                self.expect(order.address1 == street, "wrong address", street, order)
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
        contracts = {row.id: self.contracts[first_sku(row.sku)] for row in self.books.subscriptions}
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
