"""Who buys from the roaster, and what happens to them. Days count from the shop's opening."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.utils.text import slugify

from orders.models import ContactAddress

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

    @property
    def email(self) -> str:
        return f"{slugify(self.name)}@example.com"

    @property
    def account_number(self) -> str:
        return f"DEMO-{self.joins + 1:03}"

    @property
    def locale(self) -> str:
        return "de" if self.place == _BERLIN else "en"

    @property
    def address(self) -> ContactAddress:
        city, state, postal_code, country = self.place
        number = self.joins + 1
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
_HOUSE_AND_FILTERS = {"house-monthly": 2, "filters-monthly": 1}

CUSTOMERS = (
    Customer("Example Corner Café", 0, {"espresso-fortnightly": 4, "grinder-12": 1}, company=True),
    Customer("Ada Example", 3, _HOUSE_AND_FILTERS),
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
    Customer("Max Mustermann", 204, _HOUSE, _BERLIN),
    Customer("Sample Street Bakery", 232, {"grinder-12": 1}, _BURLINGTON, company=True),
    Customer("Gus Placeholder", 266, {"espresso-fortnightly": 1}, new_card=(355, "decline")),
    Customer("Hana Specimen", 301, {"origin-gift": 2}, _BURLINGTON),
    Customer("Ivo Example", 333, _HOUSE_AND_FILTERS, cancels=(364, "Trying tea")),
    Customer("Lorem Ipsum Press", 358, {"office-trial": 1}, company=True),
)
