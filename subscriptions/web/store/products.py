"""The product list, and a product's page."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from orders.models import Product, ProductI18n
from subscriptions.drafts import Map
from subscriptions.errors import RefusedError
from subscriptions.schedule import Timing
from subscriptions.services import maps
from subscriptions.services.cart import Cart
from subscriptions.services.options import offered_products, products_on_sale, subscription_options
from subscriptions.services.quotes import CheckoutLine, products_tried
from subscriptions.web.base import ShopMixin
from subscriptions.web.store.forms import ONE_TIME, AddToCartForm, SearchForm

PAGE_SIZE = 24


class ProductList(ShopMixin):
    def get(self, request: HttpRequest) -> HttpResponse:
        products = products_on_sale(self.context).order_by("name", "pk")
        search = SearchForm(request.GET)
        if search.is_valid() and (words := search.cleaned_data["q"]):
            translated = ProductI18n.objects.filter(name__icontains=words).values("product")
            products = products.filter(
                Q(name__icontains=words) | Q(sku__icontains=words) | Q(pk__in=translated)
            )
        page = Paginator(products, PAGE_SIZE).get_page(request.GET.get("page"))
        cards = offered_products(self.context, list(page))
        shown = {"products": cards, "page_obj": page, "search": search}
        return render(request, "shop/products.html", shown)


class ProductPage(ShopMixin):
    def get(self, request: HttpRequest, sku: str) -> HttpResponse:
        product, options = self._find(sku)
        checked = next((name for name, option in options.items() if option.get("checked")), None)
        form = AddToCartForm(options=list(options), initial={"option": checked})
        return self._page(product, options, form)

    def post(self, request: HttpRequest, sku: str) -> HttpResponse:
        product, options = self._find(sku)
        form = AddToCartForm(request.POST, options=list(options))
        if not form.is_valid():
            return self._page(product, options, form)
        chosen = form.cleaned_data
        term = self.storefront.terms.filter(pk=options[chosen["option"]]["id"]).first()
        start = None if chosen["start_date"] == self.context.today else chosen["start_date"]
        cart = Cart.load(self.context, request.session)
        try:
            cart.add(self.context, CheckoutLine(product, chosen["quantity"], term, start))
        except RefusedError as refusal:
            about_start = refusal.code in ("start_not_offered", "invalid_start")
            form.add_error("start_date" if about_start else None, refusal.message)
            return self._page(product, options, form)
        cart.save(self.context, request.session)
        name = product.texts(self.context.locale)["name"]
        messages.success(request, _("“%(product)s” is in your cart.") % {"product": name})
        return redirect(self.url("cart"))

    def _find(self, sku: str) -> tuple[Product, dict[str, Map]]:
        product = products_on_sale(self.context).get(sku=sku)
        options = subscription_options(self.context, [product])[product.pk]
        if not options:
            raise Http404
        return product, {str(option["id"] or ONE_TIME): option for option in options}

    def _page(self, product: Product, options: dict[str, Map], form: AddToCartForm) -> HttpResponse:
        locale, may_try = self.context.locale, product.pk not in products_tried(self.context)
        parts = product.components.prefetch_related("product__translations")
        shown = {
            "product": maps.product_map(product, locale),
            "contents": [(part.quantity, part.product.texts(locale)["name"]) for part in parts],
            "options": options,
            "may_try": may_try,
            "may_start_later": any(_may_start_later(o, may_try) for o in options.values()),
            "form": form,
        }
        return render(self.request, "shop/product.html", shown)


def _may_start_later(option: Map, may_try: bool) -> bool:
    delivers_in_advance = option.get("timing") == Timing.ADVANCE and option["order_frequency"]
    return bool(delivers_in_advance) and not (may_try and option["trial_days"])
