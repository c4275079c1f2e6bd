"""What the REST API keeps: who may call it, and what it has answered."""

import uuid

from django.conf import settings
from django.db import models
from knox.models import AuthToken


class ApiToken(AuthToken):  # type: ignore[misc]  # Knox has no type hints.
    """Only its hash and its first characters are stored. Deleting it revokes it."""

    name: "models.CharField[str, str]" = models.CharField(
        max_length=100, blank=True, help_text="What it is for."
    )
    read_only: "models.BooleanField[bool, bool]" = models.BooleanField(default=False)

    class Meta:
        verbose_name = "API token"

    def __str__(self) -> str:
        return f"{self.token_key}…"


class IdempotentRequest(models.Model):
    """A POST with an `Idempotency-Key`, and its answer once there is one."""

    # Names the request to the services, so that one taken over from a dead process acts once.
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+", db_index=False
    )
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64, help_text="A hash of its address and body.")
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)
    leased_until = models.DateTimeField(help_text="Unanswered by then, it is taken for dead.")
    status = models.PositiveSmallIntegerField(null=True, blank=True)
    answer = models.TextField(blank=True)

    class Meta:
        constraints = (models.UniqueConstraint(name="request_key_once", fields=("user", "key")),)

    def __str__(self) -> str:
        return self.key
