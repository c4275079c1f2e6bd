from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import forms as auth
from django.core.validators import RegexValidator
from django.utils.translation import gettext_lazy as _

from orders.models import Role
from subscriptions.services import logins
from subscriptions.web.forms import ShopForm

ROLES = (
    (Role.VIEWER, _("Viewer: sees subscriptions and orders")),
    (Role.BUYER, _("Buyer: also orders, and manages what they bought")),
    (Role.MANAGER, _("Manager: manages everything, people included")),
)
_ONE_LINE = RegexValidator(r"[\r\n]", _("Write this on one line."), inverse_match=True)


def _email_field(autocomplete: str = "email") -> forms.EmailField:
    return forms.EmailField(
        label=_("Email address"),
        max_length=logins.MAX_EMAIL_LENGTH,
        widget=forms.EmailInput({"autocomplete": autocomplete}),
    )


def _name_field() -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "name"})
    return forms.CharField(
        label=_("Your name"), max_length=150, validators=[_ONE_LINE], widget=widget
    )


class LoginForm(ShopForm, auth.AuthenticationForm):
    username = auth.UsernameField(
        label=_("Email address"),
        widget=forms.TextInput({"inputmode": "email", "autocomplete": "username"}),
    )

    def clean_username(self) -> str:
        """One spelling per login, so that changing its case earns no more guesses."""
        email: str = self.cleaned_data["username"]
        user = logins.find_user(email)
        return user.username if user else email.lower()

    def get_invalid_login_error(self) -> forms.ValidationError:
        if getattr(self.request, "axes_locked_out", False):
            return forms.ValidationError(
                _("Too many tries. Wait %(minutes)d minutes, or reset your password."),
                "locked_out",
                {"minutes": settings.AXES_COOLOFF_TIME.total_seconds() // 60},
            )
        message = _("That email address and password do not match.")
        return forms.ValidationError(message, "invalid_login")


class EmailForm(ShopForm, forms.Form):
    email = _email_field()


class SignUpForm(ShopForm, forms.Form):
    name = _name_field()
    email = _email_field()
    company = forms.CharField(
        label=_("Company"),
        max_length=200,
        required=False,
        validators=[_ONE_LINE],
        help_text=_("To join a company that already buys here, ask its manager to invite you."),
        widget=forms.TextInput({"autocomplete": "organization"}),
    )


class NewPasswordForm(ShopForm, auth.SetPasswordForm):  # type: ignore[type-arg]  # Only in stubs.
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["new_password2"].help_text = ""


class JoinForm(NewPasswordForm):
    name = _name_field()
    field_order = ("name",)


class ChangePasswordForm(ShopForm, auth.PasswordChangeForm):
    pass


class RoleForm(ShopForm, forms.Form):
    role = forms.TypedChoiceField(
        label=_("Role"), choices=ROLES, coerce=Role, initial=Role.BUYER, widget=forms.RadioSelect
    )


class InviteForm(RoleForm):
    email = _email_field("off")
    field_order = ("email",)
