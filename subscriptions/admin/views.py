"""Pages that are not a model's list or form."""

import hashlib
from collections.abc import Callable, Sequence
from typing import Any
from uuid import uuid4

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.views.generic import TemplateView
from django.views.generic.edit import FormMixin

from subscriptions.admin.forms import Form
from subscriptions.errors import RefusedError
from subscriptions.scope import Scope, scope_of


class OfficeView(TemplateView):
    """For staff who have every one of `permissions`."""

    permissions: tuple[str, ...]
    title = ""

    @classmethod
    def as_view(cls, **initkwargs: Any) -> Callable[..., HttpResponseBase]:
        view: Any = super().as_view(**initkwargs)  # The stubs' two view types do not meet.
        guarded: Callable[..., HttpResponseBase] = admin.site.admin_view(view)
        return guarded

    @property
    def scope(self) -> Scope:
        return scope_of(self.request.user)

    def find(self, rows: QuerySet[Any], **lookup: Any) -> Any:
        """One of the user's storefronts' rows, or a 404."""
        return get_object_or_404(self.scope.narrow(rows), **lookup)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not request.user.has_perms(self.permissions):
            raise PermissionDenied
        return super().dispatch(request, *args, **kwargs)

    def get_title(self) -> str:
        return self.title

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        chrome = admin.site.each_context(self.request) | {"title": self.get_title()}
        return chrome | super().get_context_data(**kwargs)


class ActionView(FormMixin[Any], OfficeView):
    """Asks for details, states the effect, and acts only when that very effect is confirmed.

    `effect` and `act` may raise `RefusedError`, which is shown with the form.
    """

    template_name = "admin/office/action.html"
    form_class: type[Form] = Form
    button = "Confirm"

    def effect(self, form: Any) -> Sequence[str]:
        """What confirming would do, in sentences. It changes nothing."""
        raise NotImplementedError

    def act(self, form: Any) -> str:
        """Do it, and say what was done."""
        raise NotImplementedError

    def get_back_url(self) -> str:
        """Where staff came from, and return to."""
        raise NotImplementedError

    def get_success_url(self) -> str:
        return self.get_back_url()

    @property
    def key(self) -> str:
        """The same however often this form is sent, for a service that acts once per key."""
        sent = self.request.POST.get("_key", "")
        return sent if len(sent) == 32 and sent.isascii() and sent.isalnum() else uuid4().hex

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form = self.get_form()
        if form.fields:
            return self._show(form)
        form.is_bound = True  # With nothing to ask, the effect comes first.
        return self._review(form)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self._review(self.get_form(), confirmed=request.POST.get("_confirm", ""))

    def _review(self, form: Form, confirmed: str = "") -> HttpResponse:
        if not form.is_valid():
            return self._show(form)
        try:
            effect = self.effect(form)
            entered = [field.data for field in form]
            digest = hashlib.sha256(ascii((entered, effect)).encode()).hexdigest()
            if confirmed != digest:
                return self._show(form, effect=effect, digest=digest, outdated=bool(confirmed))
            messages.success(self.request, self.act(form))
        except RefusedError as refusal:
            form.add_error(None, refusal.message)
            return self._show(form)
        return redirect(self.get_success_url())

    def _show(self, form: Form, **review: Any) -> HttpResponse:
        return self.render_to_response(self.get_context_data(form=form, **review))
