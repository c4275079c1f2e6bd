"""An account's members, for staff who may not see the users behind them."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, cast

from django import forms
from django.contrib import admin
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest
from unfold.forms import PaginationInlineFormSet

from orders.locks import lock_accounts
from orders.models import Account, Membership, Role
from subscriptions.admin.base import Inline, NoAdding
from subscriptions.admin.forms import Form
from subscriptions.admin.links import page_of
from subscriptions.admin.views import ActionView
from subscriptions.errors import RefusedError
from subscriptions.services import logins, members

_MAY = {
    Role.VIEWER: "see its subscriptions and orders",
    Role.BUYER: "order for it, and change what they bought",
    Role.MANAGER: "order, change everything and invite others, also for the accounts below it",
}


class MemberFormSet(PaginationInlineFormSet):  # type: ignore[misc]  # Unfold has no type hints.
    def clean(self) -> None:
        super().clean()
        if any(self.errors) or not self.has_changed():
            return
        managing = {
            form.instance.pk: form.instance.role == Role.MANAGER
            and form.instance.user.is_active
            and not self._should_delete_form(form)
            for form in self.initial_forms
            if form.instance.pk
        }
        if not any(managing.values()):
            lock_accounts([self.instance.pk])
            try:
                members.check_a_manager_stays(self.instance, list(managing))
            except RefusedError as refusal:
                raise forms.ValidationError(refusal.message) from refusal


class MemberInline(NoAdding, Inline):
    model = Membership
    formset: Any = MemberFormSet
    fields = ("email", "name", "role")
    readonly_fields = ("email", "name")
    hide_title = True
    verbose_name = "member"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).select_related("user", "account")

    def email(self, member: Membership) -> str:
        return member.user.email or member.user.username

    def name(self, member: Membership) -> str:
        return member.user.get_full_name()


class NewMemberForm(Form):
    email = forms.EmailField(max_length=logins.MAX_EMAIL_LENGTH)
    name = forms.CharField(max_length=150, required=False, help_text="For someone with no login.")
    role = forms.TypedChoiceField(choices=Role.choices, coerce=Role, initial=Role.BUYER)


class AddMember(ActionView):
    permissions = ("orders.add_membership",)
    form_class = NewMemberForm
    button = "Add the member"

    @cached_property
    def account(self) -> Account:
        account: Account = self.find(Account.objects.all(), pk=self.kwargs["pk"])
        if not admin.site.get_model_admin(Account).has_change_permission(self.request, account):
            raise PermissionDenied
        return account

    def get_title(self) -> str:
        return f"Add a member to {self.account}"

    def get_back_url(self) -> str:
        return page_of(self.account)

    def effect(self, form: NewMemberForm) -> Sequence[str]:
        email, role = form.cleaned_data["email"], form.cleaned_data["role"]
        members.check_not_a_member(self.account, email)
        if email.lower() in members.logins_closed_to(cast("User", self.request.user)):
            raise RefusedError("staff_login", "Only a superuser can make a staff login a member.")
        return (
            f"{email} becomes a {role.value} of {self.account}, and can {_MAY[role]}.",
            "No email is sent. Someone with no password yet sets one from the shop's login page.",
        )

    def act(self, form: NewMemberForm) -> str:
        members.add_member(self.account, **form.cleaned_data)
        done = f"Added the member {form.cleaned_data['email']}."
        admin.site.get_model_admin(Account).log_change(self.request, self.account, done)
        return done
