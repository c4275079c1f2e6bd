"""What every format makes of a row, and the writer stores."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from orders.fields import DECIMAL_PLACES
from orders.models import Account, ContactAddress, Product, Role
from payments.models import StoredPayment
from subscriptions.models import Subscription

MAX_SKU_LENGTH = 100
MAX_NAME_LENGTH = 200


@dataclass(frozen=True, slots=True)
class Phase:
    count: int
    remaining: int
    price: Decimal
    auto_renew: bool = False


@dataclass(frozen=True, slots=True)
class Component:
    sku: str
    quantity: int


@dataclass(frozen=True, slots=True)
class SubscriptionRecord:
    """Unsaved rows, not yet linked. Account, product and payment give way to ones that exist."""

    subscription: Subscription
    account: Account
    product: Product
    ship_to: ContactAddress | None
    bill_to: ContactAddress | None
    payment: StoredPayment | None
    payment_state_known: bool = False  # If so, only a stored payment in that state is reused.
    email: str = ""
    role: Role = Role.MANAGER
    term_code: str = ""
    phases: tuple[Phase, ...] = ()
    components: tuple[Component, ...] | None = None  # None: as in the catalogue.
    pending_product: Product | None = None
    succeeded: bool = False  # It goes on under another reference, so must not run here as well.


def unit_price_of(total: Decimal, quantity: int) -> Decimal:
    """To the places that are stored, so `quantity` of them may not cost exactly `total`."""
    return (total / quantity).quantize(Decimal(1).scaleb(-DECIMAL_PLACES), ROUND_HALF_UP)
