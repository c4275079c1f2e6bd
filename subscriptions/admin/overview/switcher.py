"""Which storefront an overview is of."""

from dataclasses import dataclass

from django.http import Http404, HttpRequest

from orders.models import Storefront
from subscriptions.scope import scope_of

_SESSION_KEY = "office_storefront"


@dataclass(frozen=True, slots=True)
class Switcher:
    choices: list[Storefront]
    #: None while there is no storefront.
    chosen: Storefront | None


def switcher(request: HttpRequest) -> Switcher:
    """The one in `?storefront=ID`, else the one last looked at, else the user's first."""
    choices = {str(each.pk): each for each in scope_of(request.user).storefronts()}
    if asked := request.GET.get("storefront"):
        if asked not in choices:
            raise Http404("There is no such storefront.")
        request.session[_SESSION_KEY] = asked
    chosen = choices.get(request.session.get(_SESSION_KEY, ""), next(iter(choices.values()), None))
    return Switcher(list(choices.values()), chosen)
