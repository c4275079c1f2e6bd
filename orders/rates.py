"""A storefront's shipping and tax tables, read once and asked often."""

from functools import cached_property

from orders.models import ContactAddress, ShippingRate, Storefront, TaxRate
from orders.money import Money, rounded, zero


class Rates:
    def __init__(self, storefront: Storefront) -> None:
        self._storefront = storefront

    def shipping(self, subtotal: Money, address: ContactAddress | None) -> Money:
        rate = address and self._shipping_rates.get((subtotal.currency.code, address.country))
        if not rate or (rate.free_above is not None and subtotal > rate.free_above):
            return zero(subtotal.currency)
        return rounded(rate.amount)

    def tax(self, goods: Money, shipping: Money, address: ContactAddress | None) -> Money:
        rate = address and (
            self._tax_rates.get((address.country, address.state.strip().casefold()))
            or self._tax_rates.get((address.country, ""))
        )
        if not rate:
            return zero(goods.currency)
        return rounded(goods + shipping if rate.taxes_shipping else goods, rate.percent / 100)

    @cached_property
    def _shipping_rates(self) -> dict[tuple[str, str], ShippingRate]:
        rates = self._storefront.shipping_rates.all()
        return {(rate.currency, rate.country): rate for rate in rates}

    @cached_property
    def _tax_rates(self) -> dict[tuple[str, str], TaxRate]:
        rates = self._storefront.tax_rates.all()
        return {(rate.country, rate.state.casefold()): rate for rate in rates}
