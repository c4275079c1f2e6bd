"""What every page starts from: its storefront, and who is looking at it."""

import re
from collections.abc import Callable
from typing import Any

from csp.constants import NONE, SELF
from csp.decorators import csp
from django.conf import settings
from django.contrib.auth.models import User
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import ObjectDoesNotExist, PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.template.response import SimpleTemplateResponse
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from django.utils.translation.trans_real import parse_accept_lang_header
from django.views import View

from orders.models import Account, Storefront
from subscriptions.context import Context

#: Session keys.
ACTING_ACCOUNT = "acting_account"
CURRENCY = "currency"

_LOCALE = re.compile(r"[a-z]{2}(-[a-z]{2})?")
_POLICY = {
    "default-src": [NONE],
    "style-src": [SELF],
    "img-src": [SELF],
    "font-src": [SELF],
    "base-uri": [NONE],
    "frame-ancestors": [NONE],
    # A form may be answered with a redirect to a gateway's own page.
    "form-action": [SELF, "https:"],
}


class ShopMixin(View):
    """List it first. A missing object is a 404 and a refused role a 403, in the shop's own look.

    Templates find the services' `Context` in `request.shop`.
    """

    storefront: Storefront
    context: Context

    @classmethod
    def as_view(cls, **initkwargs: Any) -> Callable[..., HttpResponseBase]:
        view: Callable[..., HttpResponseBase] = csp(_POLICY)(super().as_view(**initkwargs))
        return view

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        self.storefront = get_object_or_404(Storefront, slug=kwargs.pop("storefront"))
        self.context = _context_of(request, self.storefront)
        request.shop = self.context  # type: ignore[attr-defined]  # As middleware would set it.
        translation.activate(self.context.locale)
        with timezone.override(self.storefront.zone):
            try:
                response = self.turn_away() or super().dispatch(request, *args, **kwargs)
                if isinstance(response, SimpleTemplateResponse):
                    response.render()
            except (Http404, ObjectDoesNotExist):
                response = self._problem(404, _("We cannot find that page."))
            except PermissionDenied as error:
                response = self._problem(403, str(error) or _("You may not do that."))
        add_never_cache_headers(response)
        return response

    def turn_away(self) -> HttpResponseBase | None:
        """A response for a visitor who may not see the page at all."""
        return None

    def url(self, name: str, **kwargs: object) -> str:
        return reverse(f"shop:{name}", kwargs={"storefront": self.storefront.slug, **kwargs})

    def _problem(self, status: int, message: str) -> HttpResponseBase:
        return render(self.request, "shop/problem.html", {"message": message}, status=status)


class AccountMixin(ShopMixin):
    """For a user who is logged in, and acts for an account."""

    user: User
    account: Account

    def turn_away(self) -> HttpResponseBase | None:
        if self.context.user is None:
            return redirect_to_login(self.request.get_full_path(), self.url("login"))
        if self.context.account is None:
            raise PermissionDenied(_("Your login does not belong to a customer account."))
        self.user, self.account = self.context.user, self.context.account
        return None


def _context_of(request: HttpRequest, storefront: Storefront) -> Context:
    currency = request.session.get(CURRENCY, "")
    context = Context(
        storefront,
        storefront.now(),
        request.user if isinstance(request.user, User) else None,
        locale=language_of(request, storefront),
        currency=currency if currency in storefront.currencies else "",
    )
    if context.roles:
        chosen = request.session.get(ACTING_ACCOUNT)
        context.account = Account.objects.get(
            pk=chosen if chosen in context.roles else next(iter(context.roles))
        )
    return context


def language_of(request: HttpRequest, storefront: Storefront) -> str:
    """The one that the shopper chose or the browser asks for, else the storefront's own.

    A region is kept (`de-ch`), since the catalogue may be translated for it.
    """
    asked = parse_accept_lang_header(request.headers.get("Accept-Language", ""))
    offered = dict(settings.LANGUAGES)
    for code in (request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME, ""), *(c for c, _q in asked)):
        if _LOCALE.fullmatch(code) and code.partition("-")[0] in offered:
            return str(code)
    return storefront.default_locale
