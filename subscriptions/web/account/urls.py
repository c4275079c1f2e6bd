from django.urls import include, path

from subscriptions.web.account import addresses, orders, payment_methods, subscriptions
from subscriptions.web.account.confirm import ChangePage
from subscriptions.web.account.paying import Pay

_changes: tuple[type[ChangePage], ...] = (*subscriptions.CHANGES, Pay)
_subscriptions = [
    path("", subscriptions.SubscriptionListPage.as_view(), name="subscriptions"),
    path("<uuid:id>/", subscriptions.SubscriptionPage.as_view(), name="subscription"),
    *(
        path(f"<uuid:id>/{change.slug}/", change.as_view(), name=f"subscription-{change.slug}")
        for change in _changes
    ),
]
_payment_methods = [
    path("", payment_methods.PaymentMethodList.as_view(), name="payment-methods"),
    path("add/", payment_methods.AddPaymentMethod.as_view(), name="payment-method-add"),
    path(
        "saved/<str:payment_type>/",
        payment_methods.CardSaved.as_view(),
        name="payment-method-saved",
    ),
    path(
        "<int:id>/remove/",
        payment_methods.RemovePaymentMethod.as_view(),
        name="payment-method-remove",
    ),
]
_addresses = [
    path("", addresses.AddressBook.as_view(), name="addresses"),
    path("add/", addresses.AddAddress.as_view(), name="address-add"),
    path("<int:id>/remove/", addresses.RemoveAddress.as_view(), name="address-remove"),
]

urlpatterns = [
    path("account/subscriptions/", include(_subscriptions)),
    path("account/orders/", orders.OrderListPage.as_view(), name="orders"),
    path("account/orders/<path:number>/", orders.OrderPage.as_view(), name="order"),
    path("account/payment-methods/", include(_payment_methods)),
    path("account/addresses/", include(_addresses)),
]
