"""Every route of the shop, and a customer who has something behind each of them."""

from django.contrib.auth.tokens import default_token_generator
from django.core import signing
from django.urls import URLResolver, reverse
from django.utils.http import urlsafe_base64_encode

from subscriptions.services import address_book, members
from subscriptions.web import urls
from subscriptions.web.people import signup
from tests.shop import address


def _patterns(patterns):
    for each in patterns:
        yield from _patterns(each.url_patterns) if isinstance(each, URLResolver) else [each]


VIEWS = {pattern.name: pattern.callback.view_class for pattern in _patterns(urls.urlpatterns)}


def url(name, storefront="shop", **kwargs):
    return reverse(f"shop:{name}", kwargs={"storefront": storefront, **kwargs})


class Customer:
    """The shop's account, whose buyer subscribed on 1 March."""

    def __init__(self, shop, **term):
        self.manager, self.buyer = shop.new_user(), shop.new_user("buyer")
        self.viewer = shop.new_user("viewer")
        self.term = shop.term(**term)
        bought = shop.checkout("03-01", self.term, user=self.buyer, key="first")
        self.subscription = bought.subscriptions[0]
        managing = shop.context(user=self.manager)
        saved = address_book.save_address(managing, shop.account, address())
        invitation = members.invite(managing, shop.account, "invited@example.com", "buyer")
        newcomer = {"name": "Newcomer", "email": "new@example.com", "company": ""}
        forgetful = shop.new_user(account=shop.new_account())
        self._arguments = {
            "product": {"sku": shop.product.sku},
            "checkout-card": {"payment_type": "sandbox"},
            "checkout-result": {"key": "first"},
            "signup-confirm": {"token": signing.dumps(newcomer, salt=signup._SALT)},
            "password-reset-confirm": {
                "uidb64": urlsafe_base64_encode(str(forgetful.pk).encode()),
                "token": default_token_generator.make_token(forgetful),
            },
            "invitation": {"token": invitation},
            "invitation-revoke": {"id": shop.account.invitations.get().pk},
            "member": {"id": self.viewer.memberships.get().pk},
            "order": {"number": bought.order.number},
            "payment-method-saved": {"payment_type": "sandbox"},
            "payment-method-remove": {"id": self.subscription.stored_payment_id},
            "address-remove": {"id": saved.pk},
        }
        self.saved_address = saved

    def url(self, name, storefront="shop"):
        if name.partition("-")[0] == "subscription":
            return url(name, storefront, id=self.subscription.pk)
        return url(name, storefront, **self._arguments.get(name, {}))
