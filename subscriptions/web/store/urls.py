from urllib.parse import quote, unquote

from django.urls import path, register_converter

from subscriptions.web.store import cart, checkout, choices, products


class SkuConverter:
    """Any SKU. One that a browser or a proxy would tidy away, such as `a/../b`, is escaped."""

    regex = r"[^\x00]+"

    def to_python(self, value: str) -> str:
        sku = unquote(value[1:]) if value.startswith("~") else value
        if "\0" in sku:
            raise ValueError("No SKU holds a NUL.")
        return sku

    def to_url(self, value: str) -> str:
        fragile = value.startswith("~") or {"", ".", ".."} & set(value.split("/"))
        return f"~{quote(value, safe='')}" if fragile else value


register_converter(SkuConverter, "sku")

urlpatterns = [
    path("", products.ProductList.as_view(), name="products"),
    path("products/<sku:sku>/", products.ProductPage.as_view(), name="product"),
    path("currency/", cart.ChooseCurrency.as_view(), name="currency"),
    path("cart/", cart.CartPage.as_view(), name="cart"),
    path("checkout/", checkout.Review.as_view(), name="checkout"),
    path("checkout/address/", choices.ChooseAddress.as_view(), name="checkout-address"),
    path(
        "checkout/billing/",
        choices.ChooseAddress.as_view(choice="bill_to"),
        name="checkout-billing",
    ),
    path("checkout/payment/", choices.ChoosePayment.as_view(), name="checkout-payment"),
    path("checkout/card/<str:payment_type>/", choices.CardSaved.as_view(), name="checkout-card"),
    path("checkout/result/<slug:key>/", checkout.Result.as_view(), name="checkout-result"),
]
