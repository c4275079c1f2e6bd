"""Logging in and out, and what a visitor chooses for their session."""

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.models import User
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from orders.models import Account
from subscriptions.web.base import ACTING_ACCOUNT, AccountMixin, ShopMixin
from subscriptions.web.people.forms import LoginForm
from subscriptions.web.redirects import next_path


def log_in(page: ShopMixin, user: User) -> HttpResponse:
    """Lead on to where they were going. The session, and so the cart, is kept."""
    backend = getattr(user, "backend", "django.contrib.auth.backends.ModelBackend")
    auth.login(page.request, user, backend)
    home = "subscriptions" if user.memberships.exists() else "products"
    return redirect(next_path(page.request) or page.url(home))


class LogIn(ShopMixin):
    def get(self, request: HttpRequest) -> HttpResponse:
        return render(request, "account/people/login.html", {"form": LoginForm(request)})

    def post(self, request: HttpRequest) -> HttpResponse:
        form = LoginForm(request, request.POST)
        if form.is_valid():
            return log_in(self, form.get_user())
        # Taken off the request, or django-axes would put a bare page in place of this one.
        status = 429 if vars(request).pop("axes_locked_out", False) else 200
        return render(request, "account/people/login.html", {"form": form}, status=status)


class LogOut(ShopMixin):
    def post(self, request: HttpRequest) -> HttpResponse:
        auth.logout(request)
        messages.success(request, _("You are logged out."))
        return redirect(self.url("products"))


class ChooseLanguage(ShopMixin):
    def post(self, request: HttpRequest) -> HttpResponse:
        response = redirect(next_path(request) or self.url("products"))
        if (language := request.POST.get("language", "")) in dict(settings.LANGUAGES):
            response.set_cookie(
                settings.LANGUAGE_COOKIE_NAME,
                language,
                max_age=settings.LANGUAGE_COOKIE_AGE,
                secure=request.is_secure(),
                samesite="Lax",
            )
        return response


class SwitchAccount(AccountMixin):
    def get(self, request: HttpRequest) -> HttpResponse:
        roles = self.context.roles
        accounts = Account.objects.filter(pk__in=roles).order_by("name", "pk")
        shown = {"accounts": [(account, roles[account.pk].label) for account in accounts]}
        return render(request, "account/people/switch.html", shown)

    def post(self, request: HttpRequest) -> HttpResponse:
        allowed = {str(pk): pk for pk in self.context.roles}
        if (pk := allowed.get(request.POST.get("account", ""))) is None:
            raise Http404
        request.session[ACTING_ACCOUNT] = pk
        name = Account.objects.get(pk=pk).name
        messages.success(request, _("You now act for %(account)s.") % {"account": name})
        return redirect(next_path(request) or self.url("subscriptions"))
