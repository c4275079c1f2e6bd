from operator import attrgetter
from typing import Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from orders.fields import validate_country
from orders.models.accounts import Account
from orders.models.quick import QuickModel


class ContactAddress(QuickModel):
    """An address. Every order and subscription owns its copies, so no edit rewrites history."""

    name = models.CharField(_("name"), max_length=200, blank=True)
    first_name = models.CharField(max_length=100, blank=True)
    middle_name = models.CharField(max_length=100, blank=True)
    last_name = models.CharField(max_length=100, blank=True)
    company = models.CharField(_("company"), max_length=200, blank=True)
    address1 = models.CharField(_("street"), max_length=200, blank=True)
    address2 = models.CharField(_("second line"), max_length=200, blank=True)
    address3 = models.CharField(_("third line"), max_length=200, blank=True)
    city = models.CharField(_("city"), max_length=100, blank=True)
    state = models.CharField(_("state or region"), max_length=100, blank=True)
    postal_code = models.CharField(_("postal code"), max_length=32, blank=True)
    country = models.CharField(
        _("country"), max_length=2, blank=True, validators=[validate_country]
    )
    email = models.EmailField(blank=True)
    daytime_phone = models.CharField(_("phone"), max_length=50, blank=True)
    home_phone = models.CharField(max_length=50, blank=True)
    mail_stop = models.CharField(max_length=50, blank=True)
    partner_id = models.CharField(max_length=100, blank=True)
    shipping_comments = models.CharField(max_length=500, blank=True)

    class Meta:
        verbose_name = "address"
        verbose_name_plural = "addresses"

    def __str__(self) -> str:
        return ", ".join(self.lines)

    @property
    def lines(self) -> list[str]:
        place = " ".join(filter(None, (self.city, self.state, self.postal_code)))
        street = (self.address1, self.address2, self.address3)
        return list(filter(None, (self.name, self.company, *street, place, self.country)))

    @property
    def value(self) -> tuple[str, ...]:
        """What two addresses share when they are the same address."""
        values: tuple[str, ...] = _values(self)
        return values

    @property
    def can_receive_goods(self) -> bool:
        return bool(self.address1.strip() and self.city.strip() and self.country)

    def copy(self) -> Self:
        """An unsaved twin."""
        return type(self)(**dict(zip(_NAMES, self.value, strict=True)))


_NAMES = [field.attname for field in ContactAddress._meta.fields if not field.primary_key]
_values = attrgetter(*_NAMES)


class SavedAddress(models.Model):
    """An entry of an account's address book."""

    account = models.ForeignKey(Account, models.CASCADE, related_name="saved_addresses")
    address = models.OneToOneField(ContactAddress, models.CASCADE, related_name="+")

    class Meta:
        ordering = ("-pk",)
        verbose_name_plural = "saved addresses"

    def __str__(self) -> str:
        return str(self.address)
