"""One change for many subscriptions: rehearsed, confirmed, then made a few seconds at a time."""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import asdict, dataclass, field
from functools import cached_property
from time import monotonic
from typing import Any
from uuid import UUID, uuid4

from django.contrib import messages
from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from subscriptions.admin.base import staff_context
from subscriptions.admin.forms import Form
from subscriptions.admin.links import list_of, page_for
from subscriptions.admin.subscriptions.actions.base import PERMISSIONS, BulkAction, require_changed
from subscriptions.admin.subscriptions.fields import form_of
from subscriptions.admin.subscriptions.words import counted
from subscriptions.admin.views import ActionView
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.engine.worker import OUTAGES
from subscriptions.errors import RefusedError, describe
from subscriptions.models import Event, Status, Subscription, SubscriptionQuerySet
from subscriptions.services import access, changes

logger = logging.getLogger(__name__)

MOST_SELECTED = 10_000
MOST_REHEARSED = 100
SECONDS_PER_REQUEST = 5
_SESSION_KEY = "bulk_change"
_NAMED = 5


@dataclass
class BulkJob:
    """Kept in the session, so that the selection stays the same while its rows change."""

    key: str
    verb: str
    ids: list[str]
    back_url: str
    #: The form as it was confirmed.
    answers: dict[str, str] | None = None
    #: The id of the newest event when it was confirmed.
    last_event: int = 0
    #: How many of `ids` have had their turn.
    reached: int = 0
    changed: int = 0
    #: The references that were left as they are, by reason.
    refused: dict[str, list[str]] = field(default_factory=dict)

    @property
    def finished(self) -> bool:
        return self.reached >= len(self.ids)


def select(request: HttpRequest, action: BulkAction, rows: SubscriptionQuerySet) -> HttpResponse:
    """Remember what was ticked in the list, and go on to the form."""
    current = rows.exclude(status=Status.RENEWED).order_by("reference", "storefront")
    ids = [pk.hex for pk in current.values_list("pk", flat=True)[: MOST_SELECTED + 1]]
    if not 0 < len(ids) <= MOST_SELECTED:
        message = (
            f"Select from 1 to {MOST_SELECTED:,} subscriptions. Past generations do not count."
        )
        messages.error(request, message)
        return redirect(request.get_full_path())
    job = BulkJob(uuid4().hex, action.verb, ids, request.get_full_path())
    request.session[_SESSION_KEY] = asdict(job)
    return redirect(page_for(Subscription, f"bulk_{job.verb}", job=job.key))


class BulkView(ActionView):
    template_name = "admin/subscriptions/subscription/action.html"
    permissions = PERMISSIONS

    @property
    def action(self) -> BulkAction:
        action: BulkAction = self.kwargs["action"]
        return action

    @cached_property
    def job(self) -> BulkJob:
        return BulkJob(**self.request.session[_SESSION_KEY])

    @cached_property
    def rows(self) -> SubscriptionQuerySet:
        return self.scope.narrow(Subscription.objects.sold().filter(pk__in=self.job.ids))

    def get_title(self) -> str:
        return f"{self.action.title}: {counted(len(self.job.ids), 'subscription')}"

    def get_back_url(self) -> str:
        return self.job.back_url

    def get_success_url(self) -> str:
        return self.request.get_full_path()

    def get_form(self, form_class: Any = None) -> Form:
        return form_of(self.action.bulk_fields(self.rows), **self.get_form_kwargs())

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self._is_selected():
            return self._selection_gone()
        if self.job.answers is None:
            return super().get(request, *args, **kwargs)
        template = "admin/subscriptions/subscription/progress.html"
        return render(request, template, self.get_context_data(form=None, job=self.job))

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self._is_selected():
            return self._selection_gone()
        if self.job.answers is None:
            return super().post(request, *args, **kwargs)
        if not self.job.finished:
            self._work()
        return redirect(self.get_success_url())

    def effect(self, form: Form) -> Sequence[str]:
        data, ids = form.cleaned_data, self.job.ids
        refused: dict[str, list[str]] = defaultdict(list)
        effects: Counter[str] = Counter()
        changed = 0
        for s in self._load(ids[:MOST_REHEARSED]):
            try:
                effects.update(self._change(s, data, rehearsing=True))
                changed += 1
            except RefusedError as refusal:
                refused[refusal.message].append(s.reference)
        sentences = [*self.action.bulk_effect(self.rows, data)]
        if len(ids) > MOST_REHEARSED:
            sentences.append(
                f"All {len(ids):,} are changed where they can be. The figures below are for the "
                f"first {MOST_REHEARSED}; you get the whole list of refusals at the end."
            )
        sentences.append(f"{counted(changed, 'subscription')} would be changed.")
        sentences += [f"{count} × {effect}" for effect, count in effects.most_common()]
        for reason, references in refused.items():
            named = ", ".join(references[:_NAMED]) + (", …" if references[_NAMED:] else "")
            sentences.append(f"{len(references)} would be left out ({named}). {reason}")
        return sentences

    def act(self, form: Form) -> str:
        self.job.answers = {name: self.request.POST.get(name, "") for name in form.fields}
        self.job.last_event = Event.objects.aggregate(last=Max("pk", default=0))["last"]
        self._work(form.cleaned_data)
        return ""

    def _work(self, data: Map | None = None) -> None:
        job, deadline = self.job, monotonic() + SECONDS_PER_REQUEST
        data = self._confirmed() if data is None else data
        while not job.finished:
            for s in self._load(job.ids[job.reached : job.reached + 1]):
                try:
                    self._change(s, data, rehearsing=False)
                    job.changed += 1
                except RefusedError as refusal:
                    job.refused.setdefault(refusal.message, []).append(s.reference)
            job.reached += 1
            if monotonic() >= deadline:
                break
        self.request.session[_SESSION_KEY] = asdict(job)

    def _confirmed(self) -> Map:
        form = form_of(self.action.bulk_fields(self.rows), data=self.job.answers)
        if not form.is_valid():
            rest = self._load(self.job.ids[self.job.reached :])
            reason = "What you chose can no longer be chosen for these."
            self.job.refused[reason] = [s.reference for s in rest]
            self.job.reached = len(self.job.ids)
        return form.cleaned_data

    def _change(self, named: Subscription, data: Map, *, rehearsing: bool) -> Sequence[str]:
        context = staff_context(self.request, named.storefront)
        live = access.live_generation(context, named).select_related("storefront", "product")
        try:
            with changes.previewing(context) if rehearsing else nullcontext(context) as context:
                before = live.get()
                after = self.action.make_in_bulk(context, before, data)
                if rehearsing or not self._went_along(context, after):
                    require_changed(before, after)
        except (RefusedError, *OUTAGES):
            raise
        except Exception as error:  # A hook that fails on one must not stop the others.
            logger.exception("%s failed for %s.", self.action.title, named.reference)
            raise RefusedError("fault", f"It failed: {describe(error)}") from error
        return self.action.effect(before, after, data) if self.action.itemised else ()

    def _went_along(self, context: Context, s: Subscription) -> bool:
        """Whether it was changed with an earlier one, as a retry takes its whole charge along."""
        return s.events.filter(pk__gt=self.job.last_event, actor=context.user).exists()

    def _load(self, ids: Sequence[str]) -> Iterator[Subscription]:
        rows = self.scope.narrow(Subscription.objects.sold()).select_related("storefront")
        found = rows.in_bulk(ids)
        return (found[pk] for pk in map(UUID, ids) if pk in found)

    def _is_selected(self) -> bool:
        kept = self.request.session.get(_SESSION_KEY, {})
        return (kept.get("key"), kept.get("verb")) == (
            self.request.GET.get("job"),
            self.action.verb,
        )

    def _selection_gone(self) -> HttpResponse:
        messages.error(self.request, "That selection is no longer kept. Please select again.")
        return redirect(list_of(Subscription))
