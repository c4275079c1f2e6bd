"""Drawing contracts of every shape, and entering them into the shop."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from orders.models import PriceList
from subscriptions.services.checkout import Checkout, CheckoutLine
from tests.shop import COMBINED, address
from tests.simulation.model import FREE_ABOVE, SHIPPING, TAX_PERCENT, UNIT, Contract, first_sku

SHAPES = ("open-ended", "combined", "uneven", "separate", "installments only", "orders only")
_WEEKS = [(1, "week")] * 12 + [(10, "day"), (2, "week"), (1, "month")] * 2
_LONGER = [(3, "month"), (1, "year")]
# Catching up on all takes a pass for each missed slot, which short periods would make slow.
_PERIODS = {
    "all": _WEEKS * 2 + _LONGER,
    "one": _WEEKS + _LONGER + [(1, "day"), (2, "day"), (3, "day")] * 6,
}


class Customers:
    def __init__(self, world):
        self.world, self.shop, self.random = world, world.shop, world.random
        storefront = self.shop.storefront
        self.price_lists = {"USD": self.shop.prices}
        for currency in UNIT:
            if currency != "USD":
                self.price_lists[currency] = PriceList.objects.create(
                    storefront=storefront, currency=currency
                )
            storefront.shipping_rates.create(
                country="US",
                currency=currency,
                amount=SHIPPING[currency],
                free_above=FREE_ABOVE.get(currency),
            )
        storefront.tax_rates.create(country="US", percent=TAX_PERCENT)
        self.parts = [self.shop.new_product(world.unique("part")) for _ in range(2)]

    def card(self, account, *, poor=False):
        token = self.world.unique("poor" if poor else "card")
        return self.shop.card(token, account, payment_type=self.random.choice(["one", "two"]))

    def imported(self):
        """An account with up to three subscriptions, which may merge."""
        account, method, contracts = self._buyer(SHAPES)
        start = self.world.today + timedelta(days=self.random.randint(-4, 6))
        bundle = self.world.unique("bundle")
        for contract in contracts:
            contract.start = start
            product = self._product(contract)
            subscription = self.shop.subscribe(
                start,
                None,
                reference=contract.sku,
                account=account,
                product=product,
                stored_payment=method,
                currency=contract.currency,
                quantity=contract.quantity,
                bundle=bundle if self.random.random() < 0.8 else "",
                **_conditions(contract),
            )
            for part in product.components.all():
                subscription.components.create(product=part.product, quantity=part.quantity)

    def cart(self):
        """A new account, its currency, and what it is about to check out."""
        random, key, lines = self.random, self.world.unique("cart"), []
        account, method, contracts = self._buyer(SHAPES[:-1])
        for contract in contracts:
            contract.cart = key
            if random.random() < 0.3:
                contract.upfront = self.price(contract.currency)
            if random.random() < 0.25:
                contract.trial_days = random.randint(1, 14)
            elif contract.orders and not contract.arrears and random.random() < 0.25:
                contract.start = self.world.today + timedelta(days=random.randint(10, 20))
            product = self._product(contract)
            self.shop.prices = self.price_lists[contract.currency]
            term = self.shop.term(
                product=product,
                upfront=contract.upfront,
                trial_days=contract.trial_days,
                **_conditions(contract),
            )
            lines.append(CheckoutLine(product, contract.quantity, term, contract.start))
        checkout = Checkout(key=key, lines=lines, ship_to=address(), stored_payment=method)
        return account, contracts[0].currency, checkout

    def offer(self, current, *, same_schedules):
        """Terms to swap to, for a new product, and the term that the shop sells them as."""
        terms = self._contract(current.currency, self.random.choice(SHAPES[:4]))
        if same_schedules:
            terms = replace(current, price=terms.price, kit=terms.kit)
        terms = replace(terms, phases=(), minimum=0, changes=[])
        terms.sku = self.world.unique(f"{first_sku(current.sku)}/swap")
        self.world.offers[terms.sku] = terms
        self.shop.prices = self.price_lists[terms.currency]
        return terms, self.shop.term(product=self._stocked(terms), **_conditions(terms))

    def _buyer(self, shapes):
        random = self.random
        currency, pays_by = random.choice(list(UNIT)), random.random()
        contracts = [self._contract(currency, random.choice(shapes))]
        for _ in range(random.choice([0, 0, 1, 2])):
            twin = replace(contracts[0], price=self.price(currency))
            other = self._contract(currency, random.choice(shapes))
            contracts.append(twin if random.random() < 0.7 else other)
        invoiced = pays_by < 0.14 or not all(contract.installments for contract in contracts)
        account = self.shop.new_account(may_pay_on_account=invoiced)
        if pays_by < 0.07:
            return account, None, [replace(contract, on_account=True) for contract in contracts]
        if pays_by < 0.14:
            return account, self.shop.card("PO-1", account, payment_type="po"), contracts
        return account, self.card(account, poor=pays_by > 0.94), contracts

    def _contract(self, currency, shape):
        random = self.random
        period, other = random.choices(_PERIODS[self.shop.storefront.catch_up], k=2)
        n, m = random.randint(1, 12), random.randint(1, 12)
        together = {"orders": period, "installments": period, "combined": True}
        schedules = {
            "open-ended": together | {"minimum": random.choice([0, 0, 6])},
            "combined": together | {"n": n, "m": n},
            "uneven": together | {"n": n, "m": m},
            "separate": {"orders": period, "installments": other, "n": n, "m": m},
            "installments only": {
                "orders": None,
                "installments": period,
                "m": random.choice([m, None]),
            },
            "orders only": {"orders": period, "installments": None, "n": random.choice([n, None])},
        }[shape]
        phases = tuple(
            (random.randint(1, 3), self.price(currency) * random.randint(0, 1), renews)
            for renews in random.choice([(), (), (), (False,), (False, True)])
        )
        kit = tuple((part.sku, random.randint(1, 3)) for part in self.parts)
        return Contract(
            currency=currency,
            price=self.price(currency),
            quantity=random.choice([1, 1, 2, 7]),
            arrears=random.random() < 0.3,
            auto_renew=random.random() < 0.85,
            phases=phases if schedules["installments"] else (),
            kit=kit if random.random() < 0.15 else (),
            **schedules,
        )

    def price(self, currency):
        return Decimal(self.random.randint(10_000, 400_000)) / (
            100 if currency == "JPY" else 10_000
        )

    def _product(self, contract):
        contract.sku = self.world.unique("sku")
        contract.changes = []  # A twin has its own.
        self.world.contracts[contract.sku] = contract
        return self._stocked(contract)

    def _stocked(self, contract):
        product = self.shop.new_product(contract.sku, type="kit" if contract.kit else "product")
        for part, (_, quantity) in zip(self.parts, contract.kit, strict=False):
            product.components.create(product=part, quantity=quantity)
        return product


def _conditions(contract):
    orders, installments = (
        period and "{} {}".format(*period) for period in (contract.orders, contract.installments)
    )
    return {
        "orders": orders,
        "installments": COMBINED if contract.combined else installments,
        "n": contract.n,
        "m": contract.m,
        "price": contract.price,
        "phases": contract.phases,
        "timing": "arrears" if contract.arrears else "advance",
        "auto_renew": contract.auto_renew,
        "minimum_installments": contract.minimum,
    }
