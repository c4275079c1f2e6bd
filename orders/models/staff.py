from django.conf import settings
from django.db import models

from orders.models.storefronts import Storefront


class StaffLimit(models.Model):
    """Staff with any of these work for those storefronts alone. Others work for all."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="staff_limits")
    # Protected, since losing the last limit would open every storefront.
    storefront = models.ForeignKey(Storefront, models.PROTECT, related_name="staff_limits")

    class Meta:
        verbose_name = "storefront limit"
        constraints = (
            models.UniqueConstraint(name="staff_limit_once", fields=("user", "storefront")),
        )

    def __str__(self) -> str:
        return f"{self.user}: {self.storefront}"
