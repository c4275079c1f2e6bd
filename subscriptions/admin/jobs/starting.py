"""Running a storefront from a page: now, as a rehearsal, or while its clock is advanced."""

from datetime import timedelta
from functools import cached_property, partial
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from orders.models import Storefront
from subscriptions import wording
from subscriptions.admin.base import staff_context
from subscriptions.admin.cards import Card
from subscriptions.admin.forms import DateField, Form
from subscriptions.admin.jobs.background import Job, Report
from subscriptions.admin.jobs.views import job_of
from subscriptions.admin.links import list_of
from subscriptions.admin.storefront_choice import implied_storefront, storefront_field
from subscriptions.admin.views import ActionView
from subscriptions.context import Context
from subscriptions.engine.figures import labelled
from subscriptions.engine.run import run_storefront
from subscriptions.engine.stages import Progress
from subscriptions.models import Run
from subscriptions.notifications import send_emails
from subscriptions.services import clock


def figure_cards(figures: dict[str, Any], title: str = "What it did") -> list[Card]:
    return [
        Card(title, labelled(figures) or [("Nothing", "No subscription was due.")]),
        Card("Problems", [(text,) for text in figures.get("problems", ())], ("What went wrong",)),
    ]


class StorefrontJob(ActionView):
    """It asks for the storefront only if none is implied."""

    permissions = ("subscriptions.add_run",)

    def work(self, context: Context, data: dict[str, Any], progress: Progress) -> Report:
        raise NotImplementedError

    @cached_property
    def job(self) -> Job:
        return job_of(self.request, self.key)

    @cached_property
    def given(self) -> Storefront | None:
        return implied_storefront(self.request)

    def context_for(self, form: Form) -> Context:
        return staff_context(self.request, self.given or form.cleaned_data["storefront"])

    def get_form(self, form_class: Any = None) -> Form:
        form: Form = super().get_form(form_class)
        if self.given is None:
            form.fields = {"storefront": storefront_field(self.request), **form.fields}
        return form

    def get_title(self) -> str:
        return f"{self.title}: {self.given}" if self.given else self.title

    def get_back_url(self) -> str:
        return list_of(Run)

    def get_success_url(self) -> str:
        return self.job.url

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.job.exists():  # A second click.
            return redirect(self.job.url)
        return super().post(request, *args, **kwargs)

    def act(self, form: Form) -> str:
        context = self.context_for(form)
        if self.job.claim():
            work = partial(self.work, context, form.cleaned_data)
            self.job.start(f"{self.title}: {context.storefront}", self.get_back_url(), work)
        return ""


class RunNow(StorefrontJob):
    title = button = "Run now"

    def effect(self, form: Form) -> list[str]:
        context = self.context_for(form)
        return [
            (
                f"What is due at {context.storefront} by {wording.day(context.today)} is charged, "
                "ordered and renewed, and its emails are sent."
            ),
            "This is a sandbox: no real money moves."
            if context.storefront.sandbox
            else "Real money moves. Nobody is charged twice, even if another run is under way.",
        ]

    def work(self, context: Context, data: dict[str, Any], progress: Progress) -> Report:
        figures = run_storefront(context.storefront, context.now, progress=progress)
        for problem in send_emails(context.storefront, context.now).problems:
            figures.add_problem(problem)
        return Report("The run has finished.", figure_cards(figures.as_json()))


class DryRun(StorefrontJob):
    title = "Dry run"
    button = "Start the dry run"

    def effect(self, form: Form) -> list[str]:
        context = self.context_for(form)
        return [
            f"You see what a run of {context.storefront} would do on {wording.day(context.today)}.",
            "Nothing is charged, saved or sent.",
        ]

    def work(self, context: Context, data: dict[str, Any], progress: Progress) -> Report:
        figures = run_storefront(context.storefront, context.now, dry_run=True, progress=progress)
        return Report(
            "Nothing was charged or saved. Every payment was taken to succeed.",
            figure_cards(figures.as_json(), "What a run would do"),
        )


class ClockForm(Form):
    day = DateField(label="Advance to")
    run_daily = forms.BooleanField(label="Run each day on the way", required=False, initial=True)


class AdvanceClock(StorefrontJob):
    title = button = "Advance the clock"
    form_class = ClockForm

    def get_initial(self) -> dict[str, Any]:
        return {"day": self.given and self.given.date_of(self.given.now()) + timedelta(days=1)}

    def effect(self, form: Form) -> list[str]:
        context, day = self.context_for(form), form.cleaned_data["day"]
        clock.days_until(context, day)
        return [
            (
                f"The date at {context.storefront} goes from {wording.day(context.today)} "
                f"to {wording.day(day)}. It holds for everyone, and cannot be turned back."
            ),
            "A run is made on each of those days."
            if form.cleaned_data["run_daily"]
            else "No run is made. The next one finds what fell due meanwhile.",
        ]

    def work(self, context: Context, data: dict[str, Any], progress: Progress) -> Report:
        day, daily = data["day"], data["run_daily"]
        figures = clock.advance_clock(context, day, run_daily=daily, progress=progress)
        cards = figure_cards(figures.as_json(), "What the runs did") if daily else []
        return Report(f"It is now {wording.day(day)} at {context.storefront}.", cards)
