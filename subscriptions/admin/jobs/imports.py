"""Uploading a file, and confirming its preview."""

from dataclasses import asdict
from functools import partial
from typing import Any
from uuid import uuid4

from django import forms
from django.contrib import messages
from django.contrib.auth.models import AnonymousUser, User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.views.generic.edit import FormMixin

from orders.models import Storefront
from subscriptions import held
from subscriptions.admin.base import staff_context
from subscriptions.admin.forms import Form
from subscriptions.admin.jobs.uploads import CATALOGUE, SUBSCRIPTIONS, Upload, bring_in, store
from subscriptions.admin.jobs.views import job_of
from subscriptions.admin.storefront_choice import storefront_field
from subscriptions.admin.views import OfficeView
from subscriptions.importing import DateOrder, DecimalMark
from subscriptions.importing.permissions import TO_IMPORT_CATALOG, TO_IMPORT_SUBSCRIPTIONS

_PERMISSIONS = {SUBSCRIPTIONS: TO_IMPORT_SUBSCRIPTIONS, CATALOGUE: TO_IMPORT_CATALOG}
_FROM_THE_FILE = ("", "As the file shows")
_ENCODINGS = {
    "utf-8": "Unicode",
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "cp936": "Simplified Chinese",
    "cp949": "Korean",
    "cp950": "Traditional Chinese",
    "cp850": "DOS",
    "mac-roman": "an old Mac",
}


def importable_kinds(user: User | AnonymousUser) -> list[str]:
    return [kind for kind, needed in _PERMISSIONS.items() if user.has_perms(needed)]


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    widget = _FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(file) for file in data or [None]]


class UploadForm(Form):
    uploads = _FilesField(
        label="File", help_text="CSV, TSV or xlsx. Subscriptions may come in several files."
    )
    # Messages name the commands' flags, so each label gives its own.
    date_order = forms.ChoiceField(
        label="Date order (--date-order)",
        required=False,
        choices=[
            _FROM_THE_FILE,
            (DateOrder.DMY, "dmy: 03/04/2027 is 3 April"),
            (DateOrder.MDY, "mdy: 03/04/2027 is March 4"),
        ],
    )
    decimal_mark = forms.ChoiceField(
        label="Decimal mark (--decimal-mark)",
        required=False,
        choices=[
            _FROM_THE_FILE,
            (DecimalMark.POINT, "point: 1,234.50"),
            (DecimalMark.COMMA, "comma: 1.234,50"),
        ],
    )
    encoding = forms.ChoiceField(
        label="Encoding (--encoding)",
        required=False,
        choices=[_FROM_THE_FILE, *((name, f"{name}: {use}") for name, use in _ENCODINGS.items())],
        help_text="Leave these three as they are, unless a preview asks for one.",
    )
    skip_invalid = forms.BooleanField(
        label="Leave out bad rows, and import the rest (--skip-invalid)",
        required=False,
        help_text="Otherwise one bad row stops the whole import.",
    )

    def __init__(self, *, request: HttpRequest, **options: Any) -> None:
        super().__init__(**options)
        kinds = importable_kinds(request.user)
        choices = [(kind, kind.capitalize()) for kind in kinds]
        self.fields = {
            "kind": forms.ChoiceField(label="What to import", choices=choices),
            "storefront": storefront_field(request),
            **self.fields,
        }
        if SUBSCRIPTIONS not in kinds:
            del self.fields["skip_invalid"]

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("kind") == CATALOGUE:
            if len(data.get("uploads", ())) > 1:
                self.add_error("uploads", "A catalogue is one file.")
            if data.get("skip_invalid"):
                self.add_error("skip_invalid", "A catalogue is imported whole or not at all.")


class _Importing(OfficeView):
    permissions = ()  # Those of either kind will do.

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not importable_kinds(request.user):
            raise PermissionDenied
        return super().dispatch(request, *args, **kwargs)


class UploadView(FormMixin[UploadForm], _Importing):
    title = "Import a file"
    template_name = "admin/office/jobs/upload.html"
    form_class = UploadForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"request": self.request}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form = self.get_form()
        if not form.is_valid():
            return self.form_invalid(form)
        data = form.cleaned_data
        upload = Upload(
            kind=data["kind"],
            storefront_id=data["storefront"].pk,
            names=[file.name for file in data["uploads"]],
            skip_invalid=data.get("skip_invalid", False),
            date_order=data["date_order"],
            decimal_mark=data["decimal_mark"],
            encoding=data["encoding"],
        )
        job = job_of(request, uuid4().hex)
        job.claim()
        store(data["uploads"], job.folder / "files")
        job.write("upload", asdict(upload))
        context = staff_context(request, data["storefront"])
        work = partial(bring_in, context, upload, job.folder / "files", preview=True)
        job.start(f"Preview: {upload.kind} for {context.storefront}", request.path, work)
        return redirect(job.url)


class ConfirmView(_Importing):
    """Imports the upload of a preview, or discards it."""

    http_method_names = ["post"]  # noqa: RUF012 (Django's own type for it)

    def post(self, request: HttpRequest, key: str) -> HttpResponse:
        preview, job = job_of(request, key), job_of(request, f"{key}-import")
        if job.exists():  # A second click.
            return redirect(job.url)
        asked = preview.read("upload")
        if not (asked and preview.exists() and preview.read("report").get("confirmable")):
            messages.error(request, "That upload is no longer held. Upload it again.")
            return redirect("office:import")
        if "discard" in request.POST:
            held.remove(preview.folder)
            messages.success(request, "The upload is deleted. Nothing was imported.")
            return redirect("office:import")
        upload = Upload(**asked)
        if upload.kind not in importable_kinds(request.user):
            raise PermissionDenied
        context = staff_context(
            request, self.find(Storefront.objects.all(), pk=upload.storefront_id)
        )
        if job.claim():
            files = (preview.folder / "files").rename(job.folder / "files")
            held.remove(preview.folder)
            work = partial(bring_in, context, upload, files, preview=False)
            title = f"Import: {upload.kind} for {context.storefront}"
            job.start(title, reverse("office:import"), work)
        return redirect(job.url)
