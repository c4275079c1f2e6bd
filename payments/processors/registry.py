"""Choosing a processor by storefront and payment type."""

from django.conf import settings
from django.utils.module_loading import import_string

from orders.models import Storefront
from payments.processors.base import PaymentProcessor

SANDBOX = "sandbox"


def processor_name(storefront: Storefront, payment_type: str) -> str | None:
    """The one that the storefront names, else the type's namesake, else on a sandbox its own."""
    for name in (storefront.processors.get(payment_type, payment_type), SANDBOX):
        if _serving_class(storefront, name):
            return str(name)
    return None


def get_processor(storefront: Storefront, name: str) -> PaymentProcessor | None:
    """None if it is not registered, or not set up for this storefront."""
    processor_class = _serving_class(storefront, name)
    return processor_class(storefront) if processor_class else None


def _serving_class(storefront: Storefront, name: str) -> type[PaymentProcessor] | None:
    if name not in settings.PERENNIAL_PROCESSORS:
        return None
    processor_class: type[PaymentProcessor] = import_string(settings.PERENNIAL_PROCESSORS[name])
    return processor_class if processor_class.serves(storefront) else None
