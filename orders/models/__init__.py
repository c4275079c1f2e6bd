from orders import lookups  # noqa: F401 (importing it registers them)
from orders.models.accounts import Account, AccountGroup, Membership, Role
from orders.models.addresses import ContactAddress, SavedAddress
from orders.models.catalog import KitComponent, Product, ProductI18n, ProductStatus, ProductType
from orders.models.invitations import Invitation
from orders.models.orders import LineType, Order, OrderItem, OrderStatus
from orders.models.prices import PriceList, PriceListItem
from orders.models.rates import ShippingRate, TaxRate
from orders.models.staff import StaffLimit
from orders.models.storefronts import CatchUp, Merge, Storefront

__all__ = [
    "Account",
    "AccountGroup",
    "CatchUp",
    "ContactAddress",
    "Invitation",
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
    "StaffLimit",
    "Storefront",
    "TaxRate",
]
