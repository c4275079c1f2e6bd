"""What the changes and a phone order both ask for."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.widgets import AutocompleteSelect
from django.db.models import QuerySet

from orders.models import Account, ContactAddress, Product, Storefront
from subscriptions.admin.forms import Form
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.errors import RefusedError
from subscriptions.models import Subscription
from subscriptions.services.payment_methods import usable_methods
from subscriptions.web.forms import countries
from subscriptions.wording import money

Fields = dict[str, forms.Field]

#: The choice that shows the fields named after it; see subscriptions.css.
TYPED = "new"
_ADDRESSES_OFFERED = 20
_USUAL_PARTS = {
    *("name", "company", "address1", "address2", "city", "state", "postal_code", "country"),
    *("email", "daytime_phone"),
}


def form_of(fields: Fields, **options: Any) -> Form:
    form = Form(**options)
    form.fields.update(fields)
    return form


class OneOf(forms.ChoiceField):
    """Cleans to the chosen thing itself. `options` gives each key its label and that thing."""

    def __init__(self, label: str, options: Mapping[str, tuple[str, Any]], **more: Any) -> None:
        self.things = {key: thing for key, (_label, thing) in options.items()}
        choices = [(key, text) for key, (text, _thing) in options.items()]
        if len(choices) != 1 or not more.get("required", True):
            choices.insert(0, ("", "Choose…"))
        super().__init__(label=label, choices=choices, **more)

    def clean(self, value: Any) -> Any:
        return self.things.get(super().clean(value))


class _Search(AutocompleteSelect):
    def optgroups(self, name: str, value: Sequence[str], attrs: Any = None) -> Any:
        """Django looks up what was sent even when it is no id."""
        ids = [pk for pk in value if pk.isascii() and pk.isdigit() and len(pk) < 19]
        return super().optgroups(name, ids, attrs)


def search_field(name: str, rows: QuerySet[Any], **options: Any) -> forms.Field:
    """For what a subscription has under `name`."""
    relation: Any = Subscription._meta.get_field(name)
    return forms.ModelChoiceField(rows, widget=_Search(relation, admin.site), **options)


def market_field(label: str, markets: Iterable[tuple[Storefront, str]], **more: Any) -> OneOf:
    """A storefront and one of its currencies, without which a price means nothing."""
    options = {f"{s.slug}:{code}": (f"{s}, in {code}", (s, code)) for s, code in markets}
    return OneOf(label, options, **more)


def products_with_terms(storefront: Storefront) -> list[Product]:
    sold = Product.objects.filter(pk__in=storefront.terms.values("product"))
    return list(sold.order_by("name", "pk").prefetch_related("translations"))


def term_field(products: Iterable[Product], offers: Iterable[Map], **more: Any) -> OneOf:
    """Cleans to the term's id."""
    names = {product.pk: product for product in products}
    options = {
        str(o["id"]): (
            f"{names[o['product']]}: {o['pdp_display_name']}, {money(o['price'])}",
            o["id"],
        )
        for o in offers
        if o["id"]
    }
    return OneOf("Product and plan", options, **more)


def payment_options(context: Context, account: Account) -> dict[str, tuple[str, Any]]:
    options: dict[str, tuple[str, Any]] = {
        str(method.pk): (str(method), method) for method in usable_methods(context, account)
    }
    if account.may_pay_on_account:
        options["account"] = ("On account", None)
    return options


def payment_field(options: Mapping[str, tuple[str, Any]]) -> OneOf:
    hint = "Customers add cards themselves, in My Account. Never take a card number."
    none = "This account has no usable payment method, and may not pay on account."
    return OneOf("Payment method", options, help_text=hint if options else f"{none} {hint}")


def known_addresses(storefront: Storefront, account: Account) -> list[ContactAddress]:
    """The address book, and where its subscriptions go, as an import fills no address book."""
    saved = account.saved_addresses.select_related("address")[:_ADDRESSES_OFFERED]
    own = account.subscriptions.current().filter(storefront=storefront).select_related("ship_to")
    addresses = [entry.address for entry in saved]
    addresses += [s.ship_to for s in own.order_by("-created_at")[:_ADDRESSES_OFFERED] if s.ship_to]
    return list({str(address): address for address in reversed(addresses)}.values())[::-1]


class AddressQuestion:
    """A known address, or one that is typed, starting from `current`."""

    def __init__(
        self, name: str, known: Iterable[ContactAddress], current: ContactAddress | None = None
    ) -> None:
        self.name, self.known, self.current = name, known, current or ContactAddress()
        self.parts = [
            part
            for part in ContactAddress._meta.fields[1:]
            if part.name in _USUAL_PARTS or getattr(self.current, part.name)
        ]

    def fields(self, label: str, **more: Any) -> Fields:
        options: dict[str, tuple[str, Any]] = {str(a.pk): (str(a), a) for a in self.known}
        options[TYPED] = ("Type it in", TYPED)
        fields: Fields = {self.name: OneOf(label, options, **more)}
        for part in self.parts:
            field = part.formfield()
            if field is None or part.name == "country":
                field = forms.ChoiceField(choices=countries, required=False, label="Country")
            field.initial = getattr(self.current, part.name)
            fields[f"{self.name}-{part.name}"] = field
        return fields

    def answer(self, data: Map) -> ContactAddress | None:
        chosen: ContactAddress | str | None = data[self.name]
        if not isinstance(chosen, str):
            return chosen
        typed = ContactAddress(**{p.name: data[f"{self.name}-{p.name}"] for p in self.parts})
        if not typed.can_receive_goods:
            message = "An address needs a street, a city and a country."
            raise RefusedError("address_incomplete", message)
        return typed
