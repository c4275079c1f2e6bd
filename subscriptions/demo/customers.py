"""Who buys from the roaster, and what happens to them. Days count from the shop's opening."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from random import Random

from django.utils.text import slugify

from orders.models import ContactAddress

DAYS = 365

_PORTLAND = ("Portland", "ME", "04101", "US")
_BURLINGTON = ("Burlington", "VT", "05401", "US")
_BERLIN = ("Berlin", "", "10115", "DE")


@dataclass(frozen=True)
class Customer:
    name: str
    joins: int
    #: Quantities by term code.
    cart: Mapping[str, int]
    place: tuple[str, str, str, str] = _PORTLAND
    company: bool = False
    purchase_order: str = ""
    #: The day on which they change cards, and the new card's sandbox token.
    new_card: tuple[int, str] | None = None
    #: The day on which they cancel, and why.
    cancels: tuple[int, str] | None = None
    #: The day on which they pause, and for how many days.
    pauses: tuple[int, int] | None = None
    #: The day on which they skip their next delivery.
    skips: int | None = None
    #: The day on which staff give back half of their last payment.
    complains: int | None = None
    number: int = 0

    @property
    def email(self) -> str:
        return f"{slugify(self.name)}@example.com"

    @property
    def account_number(self) -> str:
        return f"DEMO-{self.number:03}"

    @property
    def locale(self) -> str:
        return "de" if self.place == _BERLIN else "en"

    @property
    def currency(self) -> str:
        return "EUR" if self.place == _BERLIN else "USD"

    @property
    def address(self) -> ContactAddress:
        city, state, postal_code, country = self.place
        number = self.number
        return ContactAddress(
            name="Goods in" if self.company else self.name,
            company=self.name if self.company else "",
            address1=f"Musterweg {number}" if self.place == _BERLIN else f"{number} Sample Street",
            city=city,
            state=state,
            postal_code=postal_code,
            country=country,
        )


_HOUSE = {"house-monthly": 1}
_ESPRESSO = {"espresso-fortnightly": 1}
_HOUSE_AND_FILTERS = {"house-monthly": 2, "filters-monthly": 1}

# One for each thing that the demo should show.
REGULARS = (
    Customer("Example Corner Café", 0, {"espresso-fortnightly": 4, "grinder-12": 1}, company=True),
    Customer("Ada Example", 3, _HOUSE_AND_FILTERS, skips=80, complains=350),
    Customer("Placeholder Hotel", 9, {"espresso-invoiced": 12}, company=True, purchase_order="881"),
    Customer("Ben Sample", 17, _HOUSE, _BURLINGTON, cancels=(150, "Moving abroad")),
    Customer("Erika Mustermann", 26, {"origin-club": 1}, _BERLIN),
    Customer("Specimen Studio", 41, {"office-trial": 1}, company=True, new_card=(130, "decline-2")),
    Customer("Cleo Placeholder", 58, {"origin-gift": 1}),
    Customer("Dev Specimen", 74, _HOUSE, new_card=(300, "stolen")),
    Customer("Mock & Partners", 96, {"office-trial": 2}, company=True, purchase_order="2041"),
    Customer("Eli Example", 119, _HOUSE_AND_FILTERS, _BURLINGTON, new_card=(200, "decline-1")),
    Customer("Muster Rösthaus", 143, {"espresso-fortnightly": 6}, _BERLIN, company=True),
    Customer("Fay Sample", 171, {"origin-club": 1}, cancels=(290, "Too much coffee")),
    Customer("Max Mustermann", 204, _HOUSE, _BERLIN, pauses=(350, 60)),
    Customer("Sample Street Bakery", 232, {"grinder-12": 1}, _BURLINGTON, company=True),
    Customer("Gus Placeholder", 266, _ESPRESSO, new_card=(355, "decline")),
    Customer("Hana Specimen", 301, {"origin-gift": 2}, _BURLINGTON),
    Customer("Ivo Example", 333, _HOUSE_AND_FILTERS, cancels=(364, "Trying tea")),
    Customer("Lorem Ipsum Press", 358, {"office-trial": 1}, company=True),
    # Fortnightly, so that they fall due in the last days whatever the months' lengths are.
    Customer("Jo Sample", DAYS - 30, _ESPRESSO, new_card=(DAYS - 9, "authenticate")),
    Customer("Dummy Diner", DAYS - 28, _ESPRESSO, company=True, new_card=(DAYS - 5, "timeout")),
    Customer("Kim Specimen", DAYS - 15, _ESPRESSO, new_card=(DAYS - 4, "decline")),
)

_FIRST_NAMES = "Alex Bea Cal Dot Emil Flo Gil Hal Ida Jun Kit Lou Mia Ned Oda Pia Quin Ray Sol Tam"
_LAST_NAMES = "Dummy Exemplar Fictional Imaginary Madeup Mockup Notreal Pretend Standin Testcase"
_NAMES = [" ".join(name) for name in product(_FIRST_NAMES.split(), _LAST_NAMES.split())]
MOST_OTHERS = len(_NAMES)
_CARTS = (
    *[_HOUSE] * 4,
    *[_HOUSE_AND_FILTERS] * 2,
    {"house-monthly": 3},
    {"origin-club": 1},
    {"origin-club": 1},
    {"origin-gift": 1},
    {"office-trial": 1},
    _ESPRESSO,
)
_REASONS = (*["Too much coffee"] * 3, *["Too expensive"] * 2, "Moving abroad", "Trying tea", "")


def customers(others: int) -> list[Customer]:
    """The regulars and so many others, who are the same people every time."""
    dice = Random(1)  # noqa: S311 (no secret)
    names = dice.sample(_NAMES, MOST_OTHERS)[:others]
    everyone = (*REGULARS, *(_make_up(name, dice) for name in names))
    return [replace(customer, number=number) for number, customer in enumerate(everyone, 1)]


def _make_up(name: str, dice: Random) -> Customer:
    joins = int(DAYS * dice.random() ** 0.7)  # More join as the year goes on.
    place = dice.choice((_PORTLAND, _PORTLAND, _BURLINGTON, _BERLIN))
    usual = Customer(name, joins, dice.choice(_CARTS), place)
    day = joins + dice.randint(20, 110)
    fates = (
        (22, replace(usual, cancels=(day, dice.choice(_REASONS)))),
        (16, replace(usual, new_card=(day, f"decline-{dice.randint(1, 3)}"))),
        (6, replace(usual, new_card=(day, "decline"), cancels=(day + 60, "Payment failed"))),
        (8, replace(usual, pauses=(day, dice.randint(30, 75)))),
        (10, replace(usual, skips=day)),
        (4, replace(usual, complains=day)),
        (34, usual),
    )
    return dice.choices([fate for _, fate in fates], [percent for percent, _ in fates])[0]
