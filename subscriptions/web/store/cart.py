"""The cart, and the currency that it is priced in."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from orders.money import add_up
from subscriptions.errors import RefusedError
from subscriptions.services import maps
from subscriptions.services.cart import Cart, line_id
from subscriptions.services.quotes import CheckoutLine, Purchase, quote_checkout
from subscriptions.web.base import CURRENCY, ShopMixin
from subscriptions.web.redirects import next_path
from subscriptions.web.store.forms import QuantityForm


class CartPage(ShopMixin):
    def get(self, request: HttpRequest) -> HttpResponse:
        return self._page(Cart.load(self.context, request.session), {})

    def post(self, request: HttpRequest) -> HttpResponse:
        cart, name = Cart.load(self.context, request.session), request.POST.get("line", "")
        if "remove" in request.POST:
            cart.set_quantity(name, 0)
        elif (form := QuantityForm(request.POST, auto_id=f"%s-{name}")).is_valid():
            cart.set_quantity(name, form.cleaned_data["quantity"])
        else:
            return self._page(cart, {name: form})
        cart.save(self.context, request.session)
        messages.success(request, _("Your cart has been updated."))
        return redirect(self.url("cart"))

    def _page(self, cart: Cart, refused: dict[str, QuantityForm]) -> HttpResponse:
        lines, rows = cart.lines(self.context), []
        priced = self._priced(lines)
        for line, result in zip(lines, priced, strict=True):
            name = line_id(line)
            blank = QuantityForm(initial={"quantity": line.quantity}, auto_id=f"%s-{name}")
            rows.append(
                {
                    "id": name,
                    "product": maps.product_map(line.product, self.context.locale),
                    "start_date": line.start_date,
                    "form": refused.get(name, blank),
                    "purchase" if isinstance(result, Purchase) else "problem": result,
                }
            )
        purchases = [result for result in priced if isinstance(result, Purchase)]
        shown = {
            "rows": rows,
            "subtotal": add_up((each.subtotal for each in purchases), self.context.currency),
            "ready": len(purchases) == len(lines),
            "held": list(cart.held),
        }
        return render(self.request, "shop/cart.html", shown)

    def _priced(self, lines: list[CheckoutLine]) -> list[Purchase | str]:
        """For each line its purchase, or why it cannot be bought."""
        if not lines:
            return []
        try:
            return list(quote_checkout(self.context, lines).purchases)
        except RefusedError as refusal:
            if len(lines) == 1:
                return [refusal.message]
            return [result for line in lines for result in self._priced([line])]


class ChooseCurrency(ShopMixin):
    def post(self, request: HttpRequest) -> HttpResponse:
        if (currency := request.POST.get("currency")) in self.storefront.currencies:
            request.session[CURRENCY] = currency
        else:
            messages.error(request, _("This shop does not sell in that currency."))
        return redirect(next_path(request) or self.url("products"))
