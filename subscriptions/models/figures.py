from django.db import models

from orders.models import Storefront


class DailyFigures(models.Model):
    """How a storefront stood after a day's first run, which later rows could not tell."""

    storefront = models.ForeignKey(
        Storefront,
        models.CASCADE,
        related_name="daily_figures",
        db_index=False,  # The unique constraint below is its index.
    )
    date = models.DateField()
    active = models.PositiveIntegerField(help_text="Active or past due.")
    live = models.PositiveIntegerField(help_text="With those that are paused or in error.")
    mrr = models.JSONField(help_text="Monthly recurring revenue, by currency.")

    class Meta:
        verbose_name_plural = "daily figures"
        default_permissions = ()
        constraints = (
            models.UniqueConstraint(name="figures_once_a_day", fields=("storefront", "date")),
        )

    def __str__(self) -> str:
        return f"Figures of {self.date}"
