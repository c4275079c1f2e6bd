"""When celery-beat starts runs and senders. Its other kinds of schedule have no use here."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.timesince import timesince
from django_celery_beat import admin as beat

from subscriptions.admin.base import NoAdding, NoDeleting, Page

_MOST_PERIODS = 10_000

admin.site.unregister(
    (
        beat.ClockedSchedule,
        beat.CrontabSchedule,
        beat.IntervalSchedule,
        beat.PeriodicTask,
        beat.SolarSchedule,
    )
)


class TaskForm(forms.ModelForm[Any]):
    class Meta:
        labels = {"interval": "How often"}  # noqa: RUF012 (Django reads it once)
        help_texts = {"name": "", "enabled": "", "interval": ""}  # noqa: RUF012

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "interval" in self.fields:
            self.fields["interval"].required = True


@admin.register(beat.PeriodicTask)
class TaskAdmin(NoAdding, NoDeleting, Page):
    """Storefronts and the settings bring their own tasks."""

    form = TaskForm
    list_display = ("name", "how_often", "last_started", "enabled")
    list_select_related = ("interval", "crontab", "solar", "clocked")
    ordering = ("name",)
    readonly_fields = ("name", "how_often", "last_started")

    def get_autocomplete_fields(self, request: HttpRequest) -> tuple[str, ...]:
        return ()

    def get_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        schedule = "interval" if obj and obj.interval_id else "how_often"
        return ("name", "enabled", schedule, "last_started")

    def how_often(self, task: Any) -> str:
        return str(task.scheduler)

    def last_started(self, task: Any) -> str:
        return f"{timesince(task.last_run_at)} ago" if task.last_run_at else "Not yet"


class IntervalForm(forms.ModelForm[Any]):
    def clean_every(self) -> int:
        every: int = self.cleaned_data["every"]
        if every > _MOST_PERIODS:  # Beat stops altogether at a date that it cannot represent.
            raise forms.ValidationError(f"Give at most {_MOST_PERIODS:,}.")
        return every


@admin.register(beat.IntervalSchedule)
class IntervalAdmin(NoDeleting, Page):
    """Deleting an interval would delete its tasks, and so stop the runs."""

    form = IntervalForm
