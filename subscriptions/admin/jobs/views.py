"""A job's page: its progress, and then its report."""

from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest

from subscriptions.admin.jobs.background import Job
from subscriptions.admin.views import OfficeView

_LONGEST_KEY = 64


def job_of(request: HttpRequest, key: str) -> Job:
    if request.user.pk is None or len(key) > _LONGEST_KEY:
        raise Http404
    return Job(request.user.pk, key)


class JobView(OfficeView):
    permissions = ()  # Only whoever started a job can find it.
    title = "Starting"
    template_name = "admin/office/jobs/job.html"

    @cached_property
    def job(self) -> Job:
        return job_of(self.request, self.kwargs["key"])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        if not self.job.exists():
            return context | {"title": "No longer held", "gone": True}
        working = self.job.is_working()  # First, or a job that ends now would seem cut short.
        state = {name: self.job.read(name) for name in ("report", "progress")}
        return context | self.job.read("about") | state | {"working": working}

    def render_to_response(self, context: dict[str, Any], **options: Any) -> Any:
        return super().render_to_response(context, status=404 if "gone" in context else 200)
