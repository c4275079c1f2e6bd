from datetime import date

from django.db import models
from django.db.models import F, Q


def in_effect(day: date, through: str = "") -> Q:
    """Rows that apply on `day`; `through` is a relation's prefix, such as `price_list__`."""
    return (
        Q((f"{through}enabled", True))
        & (Q((f"{through}effective_start", None)) | Q((f"{through}effective_start__lte", day)))
        & (Q((f"{through}effective_end", None)) | Q((f"{through}effective_end__gt", day)))
    )


class Effective(models.Model):
    """Something that is on offer for a span of days."""

    enabled = models.BooleanField(default=True)
    effective_start = models.DateField(null=True, blank=True)
    effective_end = models.DateField(
        null=True, blank=True, help_text="The first day on which it no longer applies."
    )

    class Meta:
        abstract = True
        constraints = (
            models.CheckConstraint(
                name="%(class)s_starts_before_it_ends",
                condition=Q(effective_start=None)
                | Q(effective_end=None)
                | Q(effective_start__lt=F("effective_end")),
                violation_error_message="The end must come after the start.",
            ),
        )
