"""The account pages' forms."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from subscriptions.models import FINAL_STATUSES, Status
from subscriptions.web.forms import DateField, ShopForm

#: The statuses behind each choice of the filter.
STATUS_GROUPS: dict[str, tuple[str, ...]] = {
    "active": (Status.ACTIVE, Status.PENDING),
    "attention": (Status.PAST_DUE, Status.ERROR),
    "paused": (Status.PAUSED,),
    "ended": FINAL_STATUSES,
}


class FieldsForm(ShopForm, forms.Form):
    """A form whose fields depend on the subscription or the account."""

    def __init__(self, fields: Mapping[str, forms.Field], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update(fields)


class FilterForm(ShopForm, forms.Form):
    search = forms.CharField(label=_("Search"), required=False, max_length=200)
    status = forms.ChoiceField(
        label=_("Status"),
        required=False,
        choices=(
            ("", _("Any status")),
            ("active", _("Active")),
            ("attention", _("Needs attention")),
            ("paused", _("Paused")),
            ("ended", _("Ended")),
        ),
    )
    accounts = forms.ChoiceField(
        label=_("Account"),
        required=False,
        choices=(("", _("This account")), ("all", _("All my accounts"))),
    )
    page = forms.IntegerField(required=False, min_value=1, max_value=1_000_000)


class PurchaseOrderForm(ShopForm, forms.Form):
    number = forms.CharField(label=_("Purchase order number"), max_length=100)
    end_date = DateField(label=_("Last valid day"), required=False)


def one_of(label: str, choices: Mapping[str, str], initial: str = "") -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label, choices=list(choices.items()), initial=initial, widget=forms.RadioSelect
    )


def also_for(names: str) -> forms.BooleanField:
    label = _("Also for what was bought with it, so that it stays one order: %(names)s")
    return forms.BooleanField(label=label % {"names": names}, required=False, initial=True)
