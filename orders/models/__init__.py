from orders import lookups  # noqa: F401 (importing it registers them)
from orders.models.accounts import Account, AccountGroup, Membership, Role
from orders.models.addresses import ContactAddress, SavedAddress
from orders.models.catalog import KitComponent, Product, ProductI18n, ProductStatus, ProductType
from orders.models.invitations import Invitation as Invitation
from orders.models.orders import LineType, Order, OrderItem, OrderStatus
from orders.models.prices import PriceList, PriceListItem
from orders.models.rates import ShippingRate, TaxRate
from orders.models.staff import StaffLimit as StaffLimit
from orders.models.storefronts import CatchUp, Merge, Storefront

# The names imported with `as` are private: they are here for Perennial's own modules.
__all__ = [
    "Account",
    "AccountGroup",
    "CatchUp",
    "ContactAddress",
    "KitComponent",
    "LineType",
    "Membership",
    "Merge",
    "Order",
    "OrderItem",
    "OrderStatus",
    "PriceList",
    "PriceListItem",
    "Product",
    "ProductI18n",
    "ProductStatus",
    "ProductType",
    "Role",
    "SavedAddress",
    "ShippingRate",
    "Storefront",
    "TaxRate",
]
