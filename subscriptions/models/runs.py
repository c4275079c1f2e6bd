from django.db import models

from orders.models import Storefront


class RunStatus(models.TextChoices):
    RUNNING = "running"
    FINISHED = "finished"
    FAILED = "failed"


class Run(models.Model):
    """The record of one run. One that was killed stays `running`."""

    storefront = models.ForeignKey(Storefront, models.CASCADE, related_name="runs")
    as_of = models.DateTimeField(help_text="The run's clock.")
    stage = models.CharField(max_length=12, blank=True, help_text="Blank for every stage.")
    status = models.CharField(max_length=8, choices=RunStatus, default=RunStatus.RUNNING)
    started_at = models.DateTimeField(auto_now_add=True)
    finished_at = models.DateTimeField(null=True, blank=True)
    figures = models.JSONField(default=dict, blank=True)
    failure = models.TextField(blank=True)
    shares_waiting = models.JSONField(
        default=list, editable=False, help_text="The id of each one's first account."
    )
    shares_in_hand = models.PositiveIntegerField(default=0, editable=False)

    class Meta:
        get_latest_by = "started_at"
        indexes = (models.Index(name="run_latest", fields=("storefront", "-started_at")),)

    def __str__(self) -> str:
        return f"Run {self.pk}"
