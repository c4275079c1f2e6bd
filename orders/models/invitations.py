from datetime import timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone

from orders.models.accounts import Account, Role

INVITATION_DAYS = 7


class Invitation(models.Model):
    """A role that waits for whoever can read the mail of an address."""

    account = models.ForeignKey(Account, models.CASCADE, related_name="invitations")
    email = models.EmailField()
    role = models.CharField(max_length=8, choices=Role)
    invited_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    token_hash = models.CharField(max_length=64, unique=True, editable=False)
    sent_at = models.DateTimeField(help_text="On the wall clock.")

    class Meta:
        ordering = ("email",)
        constraints = (models.UniqueConstraint(name="invited_once", fields=("account", "email")),)

    def __str__(self) -> str:
        return f"{self.email} to {self.account}"

    @property
    def has_expired(self) -> bool:
        return timezone.now() > self.sent_at + timedelta(days=INVITATION_DAYS)
