"""Finding a storefront's hooks."""

from typing import TYPE_CHECKING

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.utils.module_loading import import_string

from orders.models import Storefront

if TYPE_CHECKING:
    from subscriptions.services import SubscriptionHooks


def get_instance(storefront: Storefront) -> "SubscriptionHooks":
    """A new instance of the class registered in `PERENNIAL_HOOKS` under the storefront's name.

    It serves one run or one request, and may cache for that long. A name that is not registered
    is an error: falling back to the defaults would charge by rules that the shop did not choose.
    """
    if storefront.hooks not in settings.PERENNIAL_HOOKS:
        raise ImproperlyConfigured(
            f"Storefront “{storefront.slug}” uses the hooks “{storefront.hooks}”, which are not in "
            "PERENNIAL_HOOKS. Is DJANGO_SETTINGS_MODULE set to the shop's settings?"
        )
    hooks_class: type[SubscriptionHooks] = import_string(settings.PERENNIAL_HOOKS[storefront.hooks])
    return hooks_class(storefront)
