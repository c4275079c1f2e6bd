"""Exporting and erasing an account's personal data."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, cast

from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header

from orders.models import Account
from subscriptions.admin.forms import Form
from subscriptions.admin.links import page_of
from subscriptions.admin.views import ActionView, OfficeView
from subscriptions.errors import RefusedError
from subscriptions.privacy import ERASE, EXPORT, erase_account, export_account


class _AboutAccount(OfficeView):
    @cached_property
    def account(self) -> Account:
        account: Account = self.find(Account.objects.all(), pk=self.kwargs["pk"])
        return account

    @property
    def actor(self) -> User:
        return cast("User", self.request.user)


class ExportAccount(_AboutAccount):
    permissions = (EXPORT,)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        attachment = content_disposition_header(True, f"account-{self.account.pk}.json")
        return HttpResponse(
            export_account(self.account, self.actor),
            content_type="application/json",
            headers={"Content-Disposition": attachment},
        )


class EraseAccount(_AboutAccount, ActionView):
    permissions = (ERASE,)
    button = "Erase for good"

    def get_title(self) -> str:
        return f"Erase the personal data of {self.account}"

    def get_back_url(self) -> str:
        return page_of(self.account)

    def effect(self, form: Form) -> Sequence[str]:
        if not (counts := erase_account(self.account, self.actor, dry_run=True)):
            raise RefusedError("already_erased", "This account has been erased already.")
        kinds = ", ".join(f"{kind} ({count})" for kind, count in counts.items())
        return (
            f"Personal data is erased from: {kinds}. This cannot be undone.",
            "Amounts, dates and order numbers stay, with each address's country and state.",
            "Its charges can still be refunded, but its members get no email about that.",
            "The gateway, backups and mail already sent keep their copies.",
        )

    def act(self, form: Form) -> str:
        erase_account(self.account, self.actor)
        return "The account's personal data has been erased."
