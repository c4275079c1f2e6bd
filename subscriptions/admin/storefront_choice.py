"""Which storefront a page is about."""

from dataclasses import dataclass

from django import forms
from django.http import Http404, HttpRequest

from orders.models import Storefront
from subscriptions.scope import scope_of

_SESSION_KEY = "office_storefront"


@dataclass(frozen=True, slots=True)
class Switcher:
    choices: list[Storefront]
    #: None while there is no storefront.
    chosen: Storefront | None


def implied_storefront(request: HttpRequest) -> Storefront | None:
    """The one in `?storefront=ID`, else the user's only one."""
    choices = {str(each.pk): each for each in scope_of(request.user).storefronts()}
    if not (asked := request.GET.get("storefront")):
        return choices.popitem()[1] if len(choices) == 1 else None
    if asked not in choices:
        raise Http404("There is no such storefront.")
    return choices[asked]


def storefront_field(request: HttpRequest) -> forms.Field:
    """Blank unless one is implied, so that nothing lands in a storefront by oversight."""
    choices = scope_of(request.user).storefronts()
    return forms.ModelChoiceField(
        choices, initial=implied_storefront(request), empty_label="Choose…"
    )


def switcher(request: HttpRequest) -> Switcher:
    """For pages that only read: the implied one, else the one last looked at, else the first."""
    choices = list(scope_of(request.user).storefronts())
    implied, last = implied_storefront(request), request.session.get(_SESSION_KEY)
    if implied and request.GET.get("storefront"):
        request.session[_SESSION_KEY] = implied.pk
    remembered = [each for each in choices if each.pk == last]
    return Switcher(choices, implied or next(iter(remembered or choices), None))
