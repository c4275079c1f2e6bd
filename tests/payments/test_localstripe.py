"""Against localstripe, a Stripe that somebody else wrote."""

import asyncio
import socket
import threading
from decimal import Decimal

import pytest
import stripe as sdk
from aiohttp import web
from localstripe import resources

from payments.processors.stripe import StripeProcessor
from payments.testing import CardProcessorContract
from subscriptions.services.payments import refund
from tests.payments.test_contract import STOREFRONT

pytestmark = pytest.mark.filterwarnings("ignore:Bare functions are deprecated")

WORKS, DECLINES, AUTHENTICATES = "4242424242424242", "4000000000000341", "4000002760003184"


def fill_gaps(server, patch):
    """It takes no description or `off_session`, and filters no list of intents."""
    intent = resources.PaymentIntent
    init = intent.__init__

    def list_all(cls, url, customer, created, limit):
        found = resources.List(url, limit=limit)
        found._list = [i for i in stored(intent) if i.customer == customer]
        return found

    patch.setattr(intent, "__init__", lambda self, description=None, **rest: init(self, **rest))
    patch.setattr(intent, "_api_list_all", classmethod(list_all))
    patch.setattr(resources, "schedule_webhook", lambda event: None)
    patch.setattr(resources.Store, "dump_to_disk", lambda self: None)

    @web.middleware
    async def confirm(request, handler):
        if not request.path.endswith("/confirm"):
            return await handler(request)
        return server.json_response(intent._api_confirm(request.match_info["id"])._export())

    server.app.middlewares.append(confirm)


def stored(kind):
    return [found for found in list(resources.store.values()) if isinstance(found, kind)]


@pytest.fixture(scope="session")
def localstripe_url():
    from localstripe import server  # Here, where its warnings are filtered.

    loop = asyncio.new_event_loop()
    with pytest.MonkeyPatch.context() as patch, socket.create_server(("127.0.0.1", 0)) as listener:
        fill_gaps(server, patch)
        runner = web.AppRunner(server.app, shutdown_timeout=0.1)
        loop.run_until_complete(runner.setup())
        loop.run_until_complete(web.SockSite(runner, listener).start())
        thread = threading.Thread(target=loop.run_forever, daemon=True)
        thread.start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        asyncio.run_coroutine_threadsafe(runner.cleanup(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


@pytest.fixture
def new_card(localstripe_url, point_stripe_at):
    point_stripe_at(localstripe_url)
    api = sdk.StripeClient("sk_test_secret", base_addresses={"api": localstripe_url}).v1

    def new_card(number):
        card = {"number": number, "exp_month": 12, "exp_year": 2030, "cvc": "123"}
        method = api.payment_methods.create({"type": "card", "card": card}).id
        customer = api.customers.create({"description": "A buyer"}).id
        api.payment_methods.attach(method, {"customer": customer})
        return f"{customer}/{method}"

    return new_card


def held(token):
    customer = token.partition("/")[0]
    charges = [c for c in stored(resources.Charge) if c.customer == customer]
    paid = {c.id: c.amount for c in charges if c.status == "succeeded"}
    returned = sum(r.amount for r in stored(resources.Refund) if r.charge in paid)
    return Decimal(sum(paid.values()) - returned) / 100


class TestContract(CardProcessorContract):
    @pytest.fixture(autouse=True)
    def _serve(self, new_card):
        self.new_card = new_card

    def make_processor(self):
        return StripeProcessor(STOREFRONT)

    def working_token(self):
        return self.new_card(WORKS)

    def declining_token(self):
        return self.new_card(DECLINES)

    def money_held(self, token):
        return held(token)


def test_a_run_and_a_refund(shop, new_card):
    tokens = [new_card(number) for number in (WORKS, DECLINES, AUTHENTICATES)]
    subscriptions = [
        shop.subscribe(stored_payment=shop.card(token, payment_type="stripe")) for token in tokens
    ]
    shop.run("03-01")
    assert [shop.live(s).failure_code for s in subscriptions] == ["", "declined", "action_required"]
    assert [held(token) for token in tokens] == [10, 0, 0]

    paid = shop.storefront.payments.get(status="succeeded")
    assert refund(shop.context("03-02"), paid).status == "succeeded"
    assert held(tokens[0]) == 0


def test_a_card_is_described(new_card):
    card = StripeProcessor(STOREFRONT).look_up_card(new_card(WORKS))
    assert (card.display_name, card.expiry_month, card.expiry_year) == ("Visa 4242", 12, 2030)
