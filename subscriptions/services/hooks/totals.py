from collections.abc import Sequence
from functools import cached_property

from orders.money import Money, add_up, zero
from orders.rates import Rates
from subscriptions.drafts import Bill, BillLine, Totals, destination
from subscriptions.services.hooks.base import BaseHooks


class TotalsHooks(BaseHooks):
    def calculate_totals(self, bill: Bill) -> Totals:
        """Shipping, tax and any adjustment for one order or one charge.

        Called per merged group in the claim's transaction, in a checkout's, and for previews, so
        it must be quick, run no queries of its own, and record nothing. The amounts are rounded
        and committed before the charge. By default it reads the storefront's shipping and tax
        rates, once per run; amounts agreed in an import stand in for their lines' share.
        """
        currency = bill.currency
        shipped = [line for line in bill.lines if line.ships]
        agreed_shipping = _agreed(shipped, "agreed_shipping")
        shipping = zero(currency)
        if len(agreed_shipping) < len(shipped):
            subtotal = add_up((line.subtotal for line in bill.lines), currency)
            shipping = self._rates.shipping(subtotal, bill.ship_to)

        taxes = _agreed(bill.lines, "agreed_tax")
        if not (bill.account and bill.account.tax_exempt):
            by_rate = (line.subtotal for line in bill.lines if not _agreed([line], "agreed_tax"))
            taxes.append(self._rates.tax(add_up(by_rate, currency), shipping, destination(bill)))
        return Totals(
            shipping=add_up([shipping, *agreed_shipping], currency),
            tax=add_up(taxes, currency),
            adjustment=add_up(_agreed(bill.lines, "agreed_adjustment"), currency),
        )

    @cached_property
    def _rates(self) -> Rates:
        return Rates(self.storefront)


def _agreed(lines: Sequence[BillLine], field: str) -> list[Money]:
    amounts = (getattr(line.subscription, field) for line in lines if line.subscription)
    return [amount for amount in amounts if amount is not None]
