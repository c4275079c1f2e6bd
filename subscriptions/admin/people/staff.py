"""Users and roles. They belong to no storefront, so limited staff never see these pages."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth import admin as auth
from django.contrib.auth.models import Group, User
from django.db.models import QuerySet
from django.http import HttpRequest
from unfold import forms as unfold

from orders.models import StaffLimit
from subscriptions.admin.base import Inline, Page
from subscriptions.admin.safeguards import KeptWhileUsed

admin.site.unregister((User, Group))


class StaffLimitForm(forms.ModelForm[StaffLimit]):
    def clean(self) -> None:
        super().clean()
        if (user := self.cleaned_data.get("user")) and user.is_superuser:
            raise forms.ValidationError("A superuser cannot be limited. Give them a role instead.")


class StaffLimitInline(Inline):
    model = StaffLimit
    form = StaffLimitForm
    hide_title = True
    verbose_name_plural = "Works only for these storefronts (with none, for all)"


@admin.register(User)
class UserAdmin(auth.UserAdmin[User], KeptWhileUsed, Page):
    form = unfold.UserChangeForm
    add_form = unfold.UserCreationForm
    change_password_form = unfold.AdminPasswordChangeForm
    list_display = ("username", "email", "roles", "storefronts", "is_staff", "is_active")
    compressed_fields = False
    inlines = (StaffLimitInline,)
    instead_of_deleting = "Make the user inactive instead."

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related("groups", "staff_limits__storefront")

    def roles(self, user: User) -> str | None:
        if user.is_superuser:
            return "Superuser"
        return ", ".join(group.name for group in user.groups.all()) or None

    def storefronts(self, user: User) -> str | None:
        if not user.is_staff:
            return None
        return ", ".join(str(limit.storefront) for limit in user.staff_limits.all()) or "All"


@admin.register(Group)
class GroupAdmin(auth.GroupAdmin, Page):
    compressed_fields = False
