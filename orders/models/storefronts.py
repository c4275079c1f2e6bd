import uuid
from datetime import date, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils import timezone

from orders.fields import validate_currency
from orders.translations import check_locale


class CatchUp(models.TextChoices):
    ONE = "one", "Serve one cycle, however many were missed"
    ALL = "all", "Serve every missed cycle"


class Merge(models.TextChoices):
    NEVER = "never", "Never"
    BUNDLE = "bundle", "What was bought together"
    ACCOUNT = "account", "Everything of an account"


def default_retry_days() -> list[int]:
    return [1, 3, 7, 14]


def validate_time_zone(name: str) -> None:
    if name not in available_timezones():
        raise ValidationError(f"“{name}” is not a time zone such as UTC or Europe/Berlin.")


def validate_currencies(codes: Any) -> None:
    if not isinstance(codes, list) or not all(isinstance(code, str) for code in codes):
        raise ValidationError('Give a list of currency codes, such as ["USD", "EUR"].')
    for code in codes:
        validate_currency(code)


def validate_retry_days(days: Any) -> None:
    whole_days = isinstance(days, list) and all(type(d) is int and 0 < d <= 365 for d in days)
    if not whole_days or days != sorted(set(days)):
        raise ValidationError("Give rising days from 1 to 365, such as 1, 3, 7, 14.")


def validate_hooks(name: str) -> None:
    if name not in settings.PERENNIAL_HOOKS:
        known = ", ".join(settings.PERENNIAL_HOOKS)
        raise ValidationError(f"No hooks are registered as “{name}”. Choose from: {known}.")


def validate_processors(processors: Any) -> None:
    if not isinstance(processors, dict):
        raise ValidationError('Name a processor per payment type, such as {"card": "stripe"}.')
    for name in processors.values():
        if not isinstance(name, str) or name not in settings.PERENNIAL_PROCESSORS:
            known = ", ".join(settings.PERENNIAL_PROCESSORS)
            raise ValidationError(f"No processor is registered as “{name}”. Choose from: {known}.")


class Storefront(models.Model):
    """One shop, with its own prices, policies, hooks and run."""

    # Part of every idempotency key, so that two shops on one gateway account never share a key.
    uid = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    slug = models.SlugField(unique=True)
    name = models.CharField(max_length=200)
    time_zone = models.CharField(max_length=64, default="UTC", validators=[validate_time_zone])
    currencies = models.JSONField(
        validators=[validate_currencies], help_text="The first one is the default."
    )
    default_locale = models.CharField(max_length=16, default="en")
    hooks = models.CharField(max_length=100, default="default", validators=[validate_hooks])
    processors = models.JSONField(
        default=dict,
        blank=True,
        validators=[validate_processors],
        help_text="Only for payment types whose processor is registered under another name.",
    )
    catch_up = models.CharField(max_length=8, choices=CatchUp, default=CatchUp.ONE)
    merge = models.CharField(max_length=8, choices=Merge, default=Merge.BUNDLE)
    retry_days = models.JSONField(
        default=default_retry_days,
        blank=True,
        validators=[validate_retry_days],
        help_text="Days after a first decline on which the payment is tried again.",
    )
    sandbox = models.BooleanField(default=False, help_text="A sandbox moves no real money.")
    clock_offset = models.DurationField(
        default=timedelta, help_text="How far a sandbox's clock has been advanced."
    )

    class Meta:
        ordering = ("slug",)
        constraints = (
            models.CheckConstraint(
                name="storefront_live_clock_is_real",
                condition=Q(sandbox=True) | Q(clock_offset=timedelta()),
                violation_error_message="Only a sandbox's clock can be advanced.",
            ),
        )

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        check_locale(self.default_locale, "default_locale")

    def check_currency(self, code: str) -> None:
        if code and code not in self.currencies:
            sold_in = ", ".join(self.currencies)
            raise ValidationError({"currency": f"{self} sells in {sold_in}, not in {code}."})

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def default_currency(self) -> str:
        return str(self.currencies[0])

    def now(self) -> datetime:
        """Read once, at an entrance, and passed down from there."""
        offset: timedelta = self.clock_offset
        return timezone.now() + offset

    def date_of(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()
