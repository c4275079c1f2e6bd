"""Every text field is erased, or someone has said why it may stay."""

from django.apps import apps
from django.db import models

from subscriptions.privacy.fields import OVERWRITTEN

TEXT = (models.CharField, models.TextField, models.JSONField, models.GenericIPAddressField)
NAMES = " ".join(f"{place}display_name" for place in ("", "pdp_", "pdl_", "cart_", "order_"))
LOGIN = "user_agent ip_address username http_accept path_info"

# A stand-in takes their place, or the personal part is taken out.
REWRITTEN = {
    "auth.User": "username",
    "orders.Account": "number",
    "payments.TransactionPayment": "metadata",
    "subscriptions.Consent": "text",
    "subscriptions.Event": "data",
    "subscriptions.Run": "figures failure",
    "subscriptions.Subscription": "reference bundle",
    "subscriptions.WebhookDelivery": "body",
}
DELETED_WITH_THEIR_ROW = {
    "axes.AccessAttempt": f"{LOGIN} get_data post_data",
    "axes.AccessFailureLog": LOGIN,
    "axes.AccessLog": f"{LOGIN} session_hash",
    "knox.AuthToken": "digest token_key",
    "orders.Invitation": "email token_hash",
    "sessions.Session": "session_key session_data",
    "subscriptions.ApiToken": "name",
    "subscriptions.Email": "key locale about problem address subject",
}
KEPT_FOR_THE_BOOKS = {
    "admin.LogEntry": "object_id",
    "orders.ContactAddress": "state country",
    "orders.Order": "currency number locale checkout_key",
    "orders.OrderItem": "currency",
    "payments.StoredPayment": "payment_type",
    "payments.TransactionPayment": "key currency payment_type processor processor_reference code",
    "subscriptions.IdempotentRequest": "key fingerprint",
    "subscriptions.Installment": "currency",
    "subscriptions.Subscription": "pending_conditions locale currency skipped_dates failure_code",
    "subscriptions.WebhookAttempt": "problem",
}
ABOUT_THE_SHOP = {
    "auth.Group": "name",
    "auth.Permission": "name codename",
    "contenttypes.ContentType": "app_label model",
    "orders.AccountGroup": "name",
    "orders.PriceList": "name currency",
    "orders.Product": "sku name short_description long_description",
    "orders.ProductI18n": "locale name short_description long_description",
    "orders.ShippingRate": "country currency",
    "orders.Storefront": "slug name time_zone currencies default_locale hooks processors "
    "retry_days",
    "orders.TaxRate": "country state",
    "payments.Pace": "processor",
    "subscriptions.DailyFigures": "mrr",
    "subscriptions.Run": "stage shares_waiting",
    "subscriptions.SubProdTerm": f"{NAMES} email_display_name code name",
    "subscriptions.SubProdTermI18n": f"{NAMES} email_display_name locale",
    "subscriptions.WebhookEndpoint": "url description event_types secret disabled_reason",
}


def text_fields(model):
    return [field for field in model._meta.local_fields if isinstance(field, TEXT)]


def test_every_text_field_is_classified():
    """A new one that can hold personal data goes into `subscriptions/privacy/` too."""
    free_text = {
        f"{model._meta.label}.{field.name}"
        for model in apps.get_models()
        if model._meta.app_label != "django_celery_beat"
        for field in text_fields(model)
        if not field.choices
    }
    classified = [
        f"{label}.{name}"
        for table in (REWRITTEN, DELETED_WITH_THEIR_ROW, KEPT_FOR_THE_BOOKS, ABOUT_THE_SHOP)
        for label, names in table.items()
        for name in names.split()
    ]
    classified += [
        f"{model._meta.label}.{field.name}"
        for model, values in OVERWRITTEN.items()
        for field in text_fields(model)
        if field.name in values
    ]

    assert set(classified) == free_text
    assert len(classified) == len(free_text)
