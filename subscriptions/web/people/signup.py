"""Signing up. Nothing is stored until the link in the mail is followed."""

from datetime import timedelta

from django.contrib import messages
from django.contrib.auth.models import User
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from subscriptions.errors import RefusedError
from subscriptions.services import logins
from subscriptions.web.base import ShopMixin
from subscriptions.web.people import mail
from subscriptions.web.people.forms import NewPasswordForm, SignUpForm
from subscriptions.web.people.limits import one_more_mail
from subscriptions.web.people.sessions import log_in

_SALT = "perennial.signup"
_VALID_FOR = timedelta(days=3)


class SignUp(ShopMixin):
    def get(self, request: HttpRequest) -> HttpResponse:
        return render(request, "account/people/signup.html", {"form": SignUpForm()})

    def post(self, request: HttpRequest) -> HttpResponse:
        form = SignUpForm(request.POST)
        if form.is_valid():
            try:
                with one_more_mail("login", form.cleaned_data["email"]):
                    self._send(form.cleaned_data)
            except RefusedError as refusal:
                form.add_error(None, refusal.message)
            else:
                return redirect(self.url("signup-sent"))
        return render(request, "account/people/signup.html", {"form": form})

    def _send(self, details: dict[str, str]) -> None:
        """The page says the same either way, and so tells nobody who is a customer."""
        if user := logins.find_user(details["email"]):
            mail.send_password_link(self, user)
        else:
            token = signing.dumps(details, salt=_SALT, compress=True)
            mail.send_link(
                self, "signup", details["email"], self.url("signup-confirm", token=token)
            )


class FinishSignUp(ShopMixin):
    def get(self, request: HttpRequest, token: str) -> HttpResponse:
        try:
            details = signing.loads(token, salt=_SALT, max_age=_VALID_FOR)
        except signing.BadSignature:
            messages.error(request, _("That link no longer works. Please sign up again."))
            return redirect(self.url("signup"))
        email = details["email"]
        if logins.find_user(email):
            messages.info(request, _("This email address already has a login."))
            return redirect(self.url("login"))
        posted = request.POST if request.method == "POST" else None
        form = NewPasswordForm(User(email=email, first_name=details["name"]), posted)
        if form.is_valid():
            try:
                user = logins.sign_up(**details, password=form.cleaned_data["new_password1"])
            except RefusedError as refusal:
                form.add_error(None, refusal.message)
            else:
                messages.success(request, _("Welcome. Your account is ready."))
                return log_in(self, user)
        return render(request, "account/people/new_password.html", {"form": form})

    post = get
