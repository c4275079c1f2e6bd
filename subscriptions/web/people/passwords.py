"""Setting a first password, resetting a forgotten one, and changing it."""

from axes.utils import reset as forget_failed_logins
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import urlsafe_base64_decode
from django.utils.translation import gettext as _

from subscriptions.errors import RefusedError
from subscriptions.notifications.sending import is_diverted
from subscriptions.services import logins
from subscriptions.web.base import AccountMixin, ShopMixin
from subscriptions.web.people import mail
from subscriptions.web.people.forms import ChangePasswordForm, EmailForm, NewPasswordForm
from subscriptions.web.people.limits import one_more_mail
from subscriptions.web.people.sessions import log_in


class AskForReset(ShopMixin):
    def get(self, request: HttpRequest) -> HttpResponse:
        return render(request, "account/people/reset.html", {"form": EmailForm()})

    def post(self, request: HttpRequest) -> HttpResponse:
        form = EmailForm(request.POST)
        if form.is_valid():
            try:
                with one_more_mail("login", form.cleaned_data["email"]):
                    if user := logins.find_user(form.cleaned_data["email"]):
                        mail.send_password_link(self, user)
            except RefusedError as refusal:
                form.add_error(None, refusal.message)
            else:
                return redirect(self.url("password-reset-sent"))
        return render(request, "account/people/reset.html", {"form": form})


class MailSent(ShopMixin):
    def get(self, request: HttpRequest) -> HttpResponse:
        no_mail_server = ".filebased." in settings.EMAIL_BACKEND
        in_folder = (self.storefront.sandbox and no_mail_server) or is_diverted(self.storefront)
        return render(request, "account/people/sent.html", {"in_folder": in_folder})


class ResetPassword(ShopMixin):
    """The token stays in the address: these pages load nothing from other sites."""

    def get(self, request: HttpRequest, uidb64: str, token: str) -> HttpResponse:
        user = _user(uidb64)
        if user is None or not default_token_generator.check_token(user, token):
            messages.error(request, _("That link no longer works. Please ask for a new one."))
            return redirect(self.url("password-reset"))
        form = NewPasswordForm(user, request.POST if request.method == "POST" else None)
        if not form.is_valid():
            return render(request, "account/people/new_password.html", {"form": form})
        form.save()
        forget_failed_logins(username=user.username)
        messages.success(request, _("Your password is saved."))
        return log_in(self, user)

    post = get


def _user(uidb64: str) -> User | None:
    try:
        pk = int(urlsafe_base64_decode(uidb64))
    except ValueError:
        return None
    return User.objects.filter(pk=pk, is_active=True).first()


class ChangePassword(AccountMixin):
    def get(self, request: HttpRequest) -> HttpResponse:
        form = ChangePasswordForm(self.user)
        return render(request, "account/people/change_password.html", {"form": form})

    def post(self, request: HttpRequest) -> HttpResponse:
        form = ChangePasswordForm(self.user, request.POST)
        if not form.is_valid():
            return render(request, "account/people/change_password.html", {"form": form})
        update_session_auth_hash(request, form.save())
        messages.success(request, _("Your password is saved."))
        return redirect(self.url("members"))
