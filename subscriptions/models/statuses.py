from enum import StrEnum

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _


class Status(models.TextChoices):
    PENDING = "pending", _("Pending")
    ACTIVE = "active", _("Active")
    PAUSED = "paused", _("Paused")
    PAST_DUE = "past_due", _("Past due")
    ERROR = "error", _("Needs attention")
    CANCELLED = "cancelled", _("Cancelled")
    EXPIRED = "expired", _("Expired")
    RENEWED = "renewed", _("Renewed")


FINAL_STATUSES = (Status.CANCELLED, Status.EXPIRED, Status.RENEWED)
LIVE = Q(status__in=(Status.ACTIVE, Status.PAUSED, Status.PAST_DUE, Status.ERROR))


class Stage(StrEnum):
    """The stages of a run, in their order."""

    COMBINED = "combined"
    INSTALLMENTS = "installments"
    ORDERS = "orders"
    RENEWALS = "renewals"
