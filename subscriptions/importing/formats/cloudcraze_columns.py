"""The fields of a CloudCraze export, under whichever spelling its header has."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

_DECORATION = re.compile(r"ccrz|_+[cr](?![a-z0-9])|[^a-z0-9]")


def _field(name: str) -> str:
    return f"ccrz__{name}__c".lower()


def _of(relation: str, column: str) -> str:
    return f"ccrz__{relation}__r.{column}".lower()


def _address(relation: str) -> dict[str, str]:
    fields = {
        "first_name": "FirstName",
        "middle_name": "MiddleName",
        "last_name": "LastName",
        "company": "CompanyName",
        "address1": "AddressFirstline",
        "address2": "AddressSecondline",
        "address3": "AddressThirdline",
        "city": "City",
        "postal_code": "PostalCode",
        "email": "Email",
        "daytime_phone": "DaytimePhone",
        "home_phone": "HomePhone",
        "mail_stop": "MailStop",
        "partner_id": "Partner_Id",
        "shipping_comments": "ShippingComments",
        "state": "StateISOCODE",
        "country": "CountryISOCODE",
    }
    return {ours: _of(relation, _field(theirs)) for ours, theirs in fields.items()}


@dataclass(frozen=True, slots=True)
class Side:
    """The columns of the order schedule and ship-to, or of the installments and bill-to."""

    frequency: str
    unit: str
    count: str
    remaining: str
    next_date: str
    last_date: str
    address_id: str
    address: dict[str, str]
    spelled_out: dict[str, str]  # Read where the ISO code is blank.
    addressee: str

    @classmethod
    def named(cls, name: str) -> Self:
        relation = f"{name}Address"
        return cls(
            _field(f"SPT{name}Frequency"),
            _field(f"SPT{name}FrequencyUOM"),
            _field(f"SPT{name}Count"),
            _field(f"{name}CountRemaining"),
            _field(f"{name}NextDate"),
            _field(f"{name}LastDate"),
            _field(relation),
            _address(relation),
            {field: _of(relation, _field(field)) for field in ("state", "country")},
            _of(relation, "Name"),
        )


ORDERS, INSTALLMENTS = SIDES = Side.named("Order"), Side.named("Installment")

ID = "id"
PARENT = _field("ParentSubscription")
SEQUENCE = _field("Sequence")
STATUS = _field("SubscriptionStatus")
FAILURE = _field("LastRecurringFailure")
START = _field("SubscriptionStartDate")
AUTO_RENEW = _field("AutoRenew")
COMBINED = _field("IgnoreInstallmentFrequencyFields")
ORIGINAL_ORDER = _field("CCOrder")
STOREFRONT = _field("Storefront")
QUANTITY = _field("Quantity")
CURRENCY = _field("CurrencyISOCode")
PRICE = _field("RecurringPrice")
AMOUNT = _field("RecurringPriceSubAmt")
ACCOUNT = _field("Account")
ACCOUNT_NAME = _of("Account", "Name")
EMAIL = _of("User", "Email")
PRODUCT_NAME = _of("SubscriptionProduct", "Name")

#: Of each of these, the first that is not blank counts.
REFERENCES = (ID, _field("SubscriptionId"), "name")
SKUS = (_of("SubscriptionProduct", _field("SKU")), _field("SubscriptionProduct"))
ACCOUNTS = (
    _field("EffectiveAccountID"),
    ACCOUNT,
    _of("CCOrder", _field("EffectiveAccountID")),
    _of("CCOrder", ACCOUNT),
    _of("Account", "AccountNumber"),
)

PAYMENT_ID = _field("StoredPayment")
PAYMENT_TYPE = _of("StoredPayment", _field("AccountType"))
PAYMENT_NUMBER = _of("StoredPayment", _field("AccountNumber"))
PAYMENT_TOKEN = _of("StoredPayment", _field("Token"))
PAYMENT_NAME = _of("StoredPayment", _field("DisplayName"))
PAYMENT_ENABLED = _of("StoredPayment", _field("Enabled"))
PAYMENT_MONTH = _of("StoredPayment", _field("ExpMonth"))
PAYMENT_YEAR = _of("StoredPayment", _field("ExpYear"))
PAYMENT_END = _of("StoredPayment", _field("EndDate"))

DATES = (START, PAYMENT_END, *(c for side in SIDES for c in (side.next_date, side.last_date)))
COUNTS = (
    *(QUANTITY, SEQUENCE, PAYMENT_MONTH, PAYMENT_YEAR),
    *(column for side in SIDES for column in (side.frequency, side.count, side.remaining)),
)
#: In CloudCraze's process query, and of no use here.
_UNUSED = (
    "ownerid",
    *map(_field, ("CCOrderItem", "InstallmentStatus", "OrderStatus", "SPT", "User")),
    *(_of("CCOrder", _field(name)) for name in ("Contact", "User")),
    *(_of(name, _field("AddrReadOnly")) for name in ("OrderAddress", "InstallmentAddress")),
    *(
        _of("StoredPayment", _field(name))
        for name in (
            *("Account", "SubaccountNumber", "Default", "EffectiveAccountID", "Name"),
            *("PaymentType", "ReadOnly", "Sequence", "StartDate", "Storefront"),
        )
    ),
)
ALL = frozenset(
    (
        *(PARENT, STATUS, FAILURE, AUTO_RENEW, COMBINED, ORIGINAL_ORDER, STOREFRONT, CURRENCY),
        *(PRICE, AMOUNT, ACCOUNT_NAME, EMAIL, PRODUCT_NAME, *REFERENCES, *SKUS, *ACCOUNTS),
        *(PAYMENT_ID, PAYMENT_TYPE, PAYMENT_NUMBER, PAYMENT_TOKEN, PAYMENT_NAME, PAYMENT_ENABLED),
        *(*DATES, *COUNTS, *_UNUSED),
        *(column for side in SIDES for column in (side.unit, side.address_id, side.addressee)),
        *(column for side in SIDES for column in side.address.values()),
        *(column for side in SIDES for column in side.spelled_out.values()),
    )
)


def bare(column: str) -> str:
    """Without namespace, suffixes and punctuation: `orderaddresscity`."""
    return _DECORATION.sub("", column)


_BY_BARE_NAME = {bare(column): column for column in ALL}


def in_full(columns: Sequence[str]) -> list[str]:
    """A header in the spelling of this module.

    Salesforce has a `CurrencyIsoCode` beside CloudCraze's. Of two such, the longer is the field.
    """
    fields = {bare(column): column for column in sorted(columns, key=len)}
    names = {column: _BY_BARE_NAME.get(name, column) for name, column in fields.items()}
    return [names.get(column, column) for column in columns]
