from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q

from orders.translations import check_locale, translate


class ProductType(models.TextChoices):
    PRODUCT = "product"
    KIT = "kit"


class ProductStatus(models.TextChoices):
    ENABLED = "enabled"
    DISABLED = "disabled"


class Product(models.Model):
    """Something that ships. A storefront sells the products that its price lists price."""

    TRANSLATED = ("name", "short_description", "long_description")

    sku = models.CharField("SKU", max_length=100, unique=True)
    name = models.CharField(max_length=200)
    type = models.CharField(max_length=8, choices=ProductType, default=ProductType.PRODUCT)
    status = models.CharField(max_length=8, choices=ProductStatus, default=ProductStatus.ENABLED)
    short_description = models.CharField(max_length=300, blank=True)
    long_description = models.TextField(blank=True)

    class Meta:
        ordering = ("sku",)

    def __str__(self) -> str:
        return f"{self.name} ({self.sku})"

    @property
    def enabled(self) -> bool:
        return self.status == ProductStatus.ENABLED

    def texts(self, locale: str) -> dict[str, str]:
        """Prefetch `translations` when asking for many products."""
        return translate(self, self.translations.all(), locale, self.TRANSLATED)


class ProductI18n(models.Model):
    product = models.ForeignKey(Product, models.CASCADE, related_name="translations")
    locale = models.CharField(max_length=16, help_text="A language (de) or a locale (de-CH).")
    name = models.CharField(max_length=200, blank=True)
    short_description = models.CharField(max_length=300, blank=True)
    long_description = models.TextField(blank=True)

    class Meta:
        verbose_name = "product translation"
        constraints = (
            models.UniqueConstraint(name="product_translated_once", fields=("product", "locale")),
        )

    def __str__(self) -> str:
        return self.locale

    def clean(self) -> None:
        check_locale(self.locale)


class KitComponent(models.Model):
    kit = models.ForeignKey(Product, models.CASCADE, related_name="components")
    product = models.ForeignKey(Product, models.PROTECT, related_name="+")
    quantity = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ("pk",)
        constraints = (
            models.UniqueConstraint(name="kit_component_once", fields=("kit", "product")),
            models.CheckConstraint(
                name="kit_component_has_quantity",
                condition=Q(quantity__gte=1),
                violation_error_message="The quantity must be at least 1.",
            ),
            models.CheckConstraint(
                name="kit_is_not_its_own_component",
                condition=~Q(kit=F("product")),
                violation_error_message="A kit cannot contain itself.",
            ),
        )

    def __str__(self) -> str:
        return f"{self.product.sku} x {self.quantity}"

    def clean(self) -> None:
        """Kits are one level deep."""
        if self.product_id and self.product_id == self.kit_id:
            raise ValidationError({"product": "A kit cannot contain itself."})
        if self.product_id and self.product.type == ProductType.KIT:
            raise ValidationError({"product": "That is a kit. List its components instead."})
        if self.kit_id and KitComponent.objects.filter(product=self.kit_id).exists():
            raise ValidationError("It is a component of a kit, so it cannot be a kit itself.")
