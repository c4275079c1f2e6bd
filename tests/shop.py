"""A sandbox shop for tests to tell their stories in."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import count

from django.contrib.auth.models import User

from orders.models import (
    Account,
    ContactAddress,
    Membership,
    Order,
    PriceList,
    PriceListItem,
    Product,
    Storefront,
)
from orders.money import Money, plain
from payments.models import StoredPayment, TransactionPayment
from payments.processors.sandbox_ledger import SandboxLedger
from subscriptions.engine.run import run_storefront
from subscriptions.models import SubProdTerm, Subscription
from subscriptions.services import Context
from subscriptions.services.checkout import Checkout, CheckoutLine, place_order

COMBINED = "with order"
_numbers = count(1)


def day(text):
    """`03-01` is in 2027."""
    if isinstance(text, date):
        return text
    return date.fromisoformat(text if len(text) == 10 else f"2027-{text}")


def short(value):
    return value and value.isoformat().removeprefix("2027-")


def conditions(orders="1 month", installments=COMBINED, n=None, m=None, **fields):
    """`n` deliveries for `m` installments. A combined `m` defaults to `n`."""
    if orders:
        frequency, unit = orders.split()
        fields |= {"order_frequency": int(frequency), "order_frequency_uom": unit.rstrip("s")}
    if installments == COMBINED:
        fields["ignore_installment_frequency"] = True
        m = m or n
    elif installments:
        frequency, unit = installments.split()
        fields["installment_frequency"] = int(frequency)
        fields["installment_frequency_uom"] = unit.rstrip("s")
    return fields | {"order_count": n, "installment_count": m}


def address(**fields):
    """Unsaved."""
    usual = {"name": "Receiving", "address1": "12 Mill St", "city": "Portland", "state": "ME"}
    return ContactAddress(**{**usual, "postal_code": "04101", "country": "US", **fields})


class Shop:
    """Unless told otherwise: combined, monthly, in advance, 10.00 USD, on a card that works."""

    def __init__(self, slug="shop", **fields):
        usual = {"name": "Test Shop", "currencies": ["USD", "EUR", "JPY"], "sandbox": True}
        self.storefront = Storefront.objects.create(slug=slug, **{**usual, **fields})
        self.prices = PriceList.objects.create(storefront=self.storefront, currency="USD")
        self.account = self.new_account()
        self.product = self.new_product()

    def configure(self, **fields):
        for name, value in fields.items():
            setattr(self.storefront, name, value)
        self.storefront.save()

    def new_account(self, **fields):
        number = next(_numbers)
        return Account.objects.create(number=f"A-{number}", **{"name": f"Buyer {number}", **fields})

    def new_user(self, role="manager", account=None):
        email = f"user{next(_numbers)}@example.com"
        user = User.objects.create_user(email, email)
        Membership.objects.create(user=user, account=account or self.account, role=role)
        return user

    def new_product(self, sku=None, price=None, **fields):
        sku = sku or f"SKU-{next(_numbers)}"
        product = Product.objects.create(sku=sku, **{"name": "Espresso beans", **fields})
        if price:
            self.prices.items.create(product=product, recurring_price=Decimal(price))
        return product

    def card(self, token="ok", account=None, **fields):
        """The account's one stored payment with this token."""
        return StoredPayment.objects.get_or_create(
            storefront=self.storefront,
            account=account or self.account,
            token=token,
            **{"payment_type": "sandbox", **fields},
        )[0]

    def term(self, price="10.00", upfront=None, phases=(), product=None, **fields):
        """`phases` are (count, price) or (count, price, auto_renew)."""
        product = product or self.product

        def create(price, upfront=None, **fields):
            usual = {"code": f"term-{next(_numbers)}", "name": "Every month"}
            term = SubProdTerm.objects.create(
                storefront=self.storefront, product=product, **{**usual, **fields}
            )
            PriceListItem.objects.create(
                price_list=self.prices,
                product=product,
                term=term,
                recurring_price=Decimal(price),
                upfront_price=upfront and Decimal(upfront),
            )
            return term

        term = create(price, upfront, **conditions(**fields))
        for sequence, (times, phase_price, *renews) in enumerate(phases):
            create(
                phase_price,
                parent=term,
                sequence=sequence,
                installment_count=times,
                auto_renew=any(renews),
            )
        return term

    def subscribe(self, start="03-01", token="ok", price="10.00", phases=(), **fields):
        """A subscription as an import leaves it: the run serves its first cycle."""
        account = fields.pop("account", self.account)
        ship_to = fields.pop("ship_to", address())
        bill_to = ship_to and ship_to.copy()
        for row in filter(None, (ship_to, bill_to)):
            row.save()
        shared = {
            "reference": fields.pop("reference", f"S-{next(_numbers)}"),
            "storefront": self.storefront,
            "account": account,
            "product": fields.pop("product", self.product),
            "currency": fields.pop("currency", "USD"),
            "start_date": day(start),
        }
        fields.setdefault("stored_payment", token and self.card(token, account))
        subscription = Subscription(
            **shared,
            recurring_price=Decimal(price),
            ship_to=ship_to,
            bill_to=bill_to,
            **conditions(**fields),
        )
        calendar = self.context(start).hooks.calculate_target_date
        subscription.set_plan(subscription.first_plan(day(start), calendar))
        subscription.save()
        for sequence, (times, phase_price, *renews) in enumerate(phases):
            Subscription.objects.create(
                **shared,
                parent=subscription,
                sequence=sequence,
                installment_count=times,
                recurring_price=Decimal(phase_price),
                auto_renew=any(renews),
            )
        return subscription

    def at(self, when):
        """A date is noon in the storefront's zone."""
        if isinstance(when, datetime):
            return when
        return datetime.combine(day(when), time(12), self.storefront.zone)

    def context(self, when="03-01", user=None, **fields):
        """The shop's own code, or with a user, that shopper."""
        usual = {"account": self.account, "staff": user is None}
        return Context(self.storefront, self.at(when), user, **{**usual, **fields})

    def checkout(self, when, *lines, token="ok", user=None, **fields):
        """Each line is a term or a `CheckoutLine`."""
        lines = [
            line if isinstance(line, CheckoutLine) else CheckoutLine(line.product, term=line)
            for line in lines
        ]
        usual = {"key": f"cart-{next(_numbers)}", "ship_to": address()}
        fields.setdefault("stored_payment", token and self.card(token))
        return place_order(self.context(when, user), Checkout(lines=lines, **{**usual, **fields}))

    def buy(self, when, **term):
        """Check out a new term, and return the subscription."""
        return self.checkout(when, self.term(**term)).subscriptions[0]

    def run(self, when, **options):
        return run_storefront(self.storefront, self.at(when), **options)

    def run_daily(self, first, last):
        """As a run on every day would, but passing over days on which nothing can happen."""
        today, last = day(first), day(last)
        while today <= last:
            self.run(today)
            today = max(today + timedelta(days=1), self._next_date_of_note(today) or last)

    def _next_date_of_note(self, today):
        if TransactionPayment.objects.open().exists():
            return today
        columns = ("order_next_date", "installment_next_date", "term_end", "cancel_on")
        rows = self.storefront.subscriptions.values_list(*columns, "retry_date", "paused_until")
        return min((d for row in rows for d in row if d and d > today), default=None)

    def live(self, subscription):
        """Its latest generation, as it stands now."""
        return self.storefront.subscriptions.current().get(reference=subscription.reference)

    @property
    def orders(self):
        """(date, total) of each order that is to be shipped."""
        orders = Order.objects.filter(storefront=self.storefront, status="submitted").order_by("pk")
        return [(short(order.order_date), plain(order.total)) for order in orders]

    @property
    def order_dates(self):
        return [when for when, _ in self.orders]

    @property
    def attempts(self):
        """(date, status, amount) of each payment."""
        payments = self.storefront.payments.order_by("pk")
        return [(short(p.date), p.status, plain(p.amount)) for p in payments]

    @property
    def charges(self):
        """(date, amount) of the money that the gateway took, by its own books."""
        entries = SandboxLedger(self.storefront).charges()
        return [
            (short(self.storefront.date_of(datetime.fromisoformat(entry.at))), plain(entry.amount))
            for entry in entries
        ]

    @property
    def events(self):
        return list(self.storefront.events.order_by("pk").values_list("type", flat=True))


def usd(amount):
    return Money(amount, "USD")
