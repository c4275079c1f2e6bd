from collections.abc import Iterator
from datetime import timedelta

from django.contrib import admin
from django.http import HttpRequest
from django.urls import URLPattern
from django.utils import timezone

from subscriptions.admin.books.base import RecordPage
from subscriptions.admin.cards import Button, Card, badge, facts, local
from subscriptions.admin.jobs.starting import AdvanceClock, DryRun, RunNow, figure_cards
from subscriptions.admin.links import page_for, route
from subscriptions.engine.figures import labelled
from subscriptions.models import Run, RunStatus
from subscriptions.scope import scope_of

_SUSPICIOUSLY_LONG = timedelta(hours=1)
_STARTS = {"start": RunNow, "dry_run": DryRun, "advance_clock": AdvanceClock}


@admin.register(Run)
class RunAdmin(RecordPage):
    list_display = ("run", "storefront", "clock", "state", "took", "what_it_did")
    list_filter = ("status", "storefront")
    list_select_related = ("storefront",)

    def get_urls(self) -> list[URLPattern]:
        own = (route(Run, verb, view.as_view()) for verb, view in _STARTS.items())
        return [*own, *super().get_urls()]

    def list_buttons(self, request: HttpRequest) -> Iterator[Button]:
        if request.user.has_perms(RunNow.permissions):
            yield Button(RunNow.title, "play_arrow", page_for(Run, "start"))
            yield Button(DryRun.title, "science", page_for(Run, "dry_run"))
            if scope_of(request.user).storefronts().filter(sandbox=True).exists():
                yield Button(AdvanceClock.title, "fast_forward", page_for(Run, "advance_clock"))

    @admin.display(ordering="pk")
    def run(self, run: Run) -> str:
        return str(run)

    @admin.display(description="As of", ordering="as_of")
    def clock(self, run: Run) -> str:
        return local(run.as_of, run.storefront)

    @admin.display(description="Status", ordering="status")
    def state(self, run: Run) -> str:
        if _seems_stopped(run):
            return badge("unknown", "Never finished")
        if problems := len(run.figures.get("problems", ())):
            return badge("failed", f"{run.get_status_display()}, problems: {problems}")
        return badge(run.status, run.get_status_display())

    def took(self, run: Run) -> str:
        return (
            f"{(run.finished_at - run.started_at).total_seconds():.1f} s" if run.finished_at else ""
        )

    def what_it_did(self, run: Run) -> str:
        done = ", ".join(f"{label.lower()} {value}" for label, value in labelled(run.figures))
        return done or ("nothing was due" if run.status == RunStatus.FINISHED else "")

    def alert(self, row: Run) -> str:
        if _seems_stopped(row):
            return "This run was probably cut short. The next one finishes its work."
        return f"It stopped, and the next run carries on. {row.failure}" if row.failure else ""

    def cards(self, request: HttpRequest, row: Run) -> Iterator[Card]:
        yield facts(
            "Run",
            ("Status", self.state(row)),
            ("Storefront", row.storefront),
            ("As of", self.clock(row)),
            ("Only the stage", row.stage),
            ("Started", local(row.started_at, row.storefront)),
            ("Took", self.took(row)),
        )
        if row.status == RunStatus.FINISHED or labelled(row.figures):
            yield from figure_cards(row.figures)


def _seems_stopped(run: Run) -> bool:
    return run.status == RunStatus.RUNNING and timezone.now() - run.started_at > _SUSPICIOUSLY_LONG
