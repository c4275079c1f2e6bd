from collections.abc import Collection
from itertools import count

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from orders.models import Product, Storefront
from orders.models.effective import Effective
from orders.translations import check_locale, translate
from subscriptions.models.conditions import Conditions
from subscriptions.schedule import Timing

MAX_TRIAL_DAYS = 730
MAX_CODE_LENGTH = 85  # Leaves room for the suffix of a phase's code.
PHASE_SUFFIX = "/phase-"


class DisplayNames(models.Model):
    """What a term is called in each place."""

    FALL_BACK_TO_PRODUCT_PAGE = (
        "pdl_display_name",
        "cart_display_name",
        "order_display_name",
        "email_display_name",
    )
    TRANSLATED = ("display_name", "pdp_display_name", *FALL_BACK_TO_PRODUCT_PAGE)

    display_name = models.CharField("name in My Subscriptions", max_length=200, blank=True)
    pdp_display_name = models.CharField("name on the product page", max_length=200, blank=True)
    pdl_display_name = models.CharField("name in product lists", max_length=200, blank=True)
    cart_display_name = models.CharField("name in the cart", max_length=200, blank=True)
    order_display_name = models.CharField("name on orders", max_length=200, blank=True)
    email_display_name = models.CharField("name in emails", max_length=200, blank=True)

    class Meta:
        abstract = True


class SubProdTerm(Conditions, DisplayNames, Effective):
    """A way to subscribe to a product, or, with a parent, one of that way's price phases."""

    storefront = models.ForeignKey(Storefront, models.PROTECT, related_name="terms")
    product = models.ForeignKey(Product, models.PROTECT, related_name="terms")
    parent = models.ForeignKey(
        "self", models.CASCADE, null=True, blank=True, related_name="modifiers"
    )
    code = models.CharField(max_length=100, help_text="How files and the API name this term.")
    name = models.CharField(max_length=200)
    trial_days = models.PositiveIntegerField(
        default=0,
        validators=[MaxValueValidator(MAX_TRIAL_DAYS)],
        help_text="Granted once per account and product.",
    )

    class Meta:
        verbose_name = "term"
        ordering = ("sequence", "pk")
        constraints = (
            *Conditions.Meta.constraints,
            *Effective.Meta.constraints,
            models.UniqueConstraint(
                name="term_code_once", fields=("storefront", "product", "code")
            ),
        )

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.parent is None:
            for field, reason in self.shape_faults():
                raise ValidationError({field: reason})
        elif self.parent.parent_id:
            raise ValidationError("A price phase cannot have phases of its own.")
        elif self.enabled and not self.parent.installment_period:
            raise ValidationError("Only a term with installments can have price phases.")

    def phases_problem(self, counts: Collection[int]) -> str | None:
        """Why phases of these lengths do not fit. What is left of one never outlives the term."""
        if self.installment_count and sum(counts) > self.installment_count:
            return (
                f"The phases last {sum(counts)} installments, "
                f"but the term has only {self.installment_count}."
            )
        return None

    def adopt(self, phase: "SubProdTerm", siblings: "Collection[SubProdTerm]") -> "SubProdTerm":
        """Make an unsaved row a phase of this term, under the first code that is free."""
        taken, stem = {each.code for each in siblings}, self.code[:MAX_CODE_LENGTH] + PHASE_SUFFIX
        number = next(n for n in count(1) if f"{stem}{n}" not in taken)
        phase.parent, phase.code, phase.name = self, f"{stem}{number}", f"Phase {number}"
        phase.storefront_id, phase.product_id = self.storefront_id, self.product_id
        return phase

    @property
    def may_start_later(self) -> bool:
        """Without an order schedule, the checkout is the only thing that ships."""
        return self.timing == Timing.ADVANCE and self.order_period is not None

    def display_names(self, locale: str) -> dict[str, str]:
        """Prefetch `translations` when asking for many terms."""
        names = translate(self, self.translations.all(), locale, self.TRANSLATED)
        names["pdp_display_name"] = names["pdp_display_name"] or self.name
        for place in self.FALL_BACK_TO_PRODUCT_PAGE:
            names[place] = names[place] or names["pdp_display_name"]
        return names


class SubProdTermI18n(DisplayNames):
    term = models.ForeignKey(SubProdTerm, models.CASCADE, related_name="translations")
    locale = models.CharField(max_length=16, help_text="A language (de) or a locale (de-CH).")

    class Meta:
        verbose_name = "term translation"
        constraints = (
            models.UniqueConstraint(name="term_translated_once", fields=("term", "locale")),
        )

    def __str__(self) -> str:
        return self.locale

    def clean(self) -> None:
        check_locale(self.locale)
