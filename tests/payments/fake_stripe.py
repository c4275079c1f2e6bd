"""A small Stripe on loopback: idempotency keys, lists, Checkout, and faults on request."""

import json
import re
import threading
import time
from collections import defaultdict
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import count
from urllib.parse import parse_qsl, urlsplit

KINDS = {
    "customers": ("cus", "customer"),
    "payment_methods": ("pm", "payment_method"),
    "payment_intents": ("pi", "payment_intent"),
    "setup_intents": ("seti", "setup_intent"),
    "checkout/sessions": ("cs", "checkout.session"),
    "refunds": ("re", "refund"),
}
ROUTE = re.compile(rf"/v1/({'|'.join(KINDS)})(?:/(\w+))?(?:/(\w+))?")
PAGE = 3  # Short, so that tests turn pages.


class ApiError(Exception):
    def __init__(self, status, code=None, kind="invalid_request_error", message="No."):
        self.answer = status, {"error": {"type": kind, "code": code, "message": message}}


def nested(encoded):
    params = {}
    for name, value in parse_qsl(encoded):
        *parents, last = re.findall(r"[^\[\]]+", name)
        place = params
        for parent in parents:
            place = place.setdefault(parent, {})
        place[last] = value
    return params


class FakeStripe:
    def __init__(self):
        self.objects, self.keys, self.requests = {}, {}, []
        self.faults, self.behaviours = defaultdict(list), {}
        self.refund_status = "succeeded"
        #: (customer, amount) of each movement of money. A refund is negative.
        self.ledger = []
        self.lock, self.closing, self.ids = threading.RLock(), threading.Event(), count(1)
        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.server.stripe = self
        self.url = f"http://127.0.0.1:{self.server.server_port}"
        threading.Thread(target=self.server.serve_forever, args=(0.005,), daemon=True).start()

    def close(self):
        self.closing.set()
        self.server.shutdown()
        self.server.server_close()

    # What a test does.

    def card(self, behaviour="ok", customer=None):
        """A token. `behaviour` is ok, processing, requires_action, or a decline code."""
        customer = customer or self.new("customers")["id"]
        card = {"brand": "visa", "last4": "4242", "exp_month": 12, "exp_year": 2030}
        method = self.new("payment_methods", customer=customer, card=card)["id"]
        self.behaviours[method] = behaviour
        return f"{customer}/{method}"

    def fail(self, request, *faults):
        """The next requests such as `POST confirm` or `GET refunds` meet these, one each.

        A status is answered without acting, and `lost` hangs up without acting. After acting,
        `hang up` does so, `time out` never answers, and `late 500` answers 500. None is no fault.
        """
        self.faults[request].extend(faults)

    def forget_keys(self):
        self.keys.clear()

    def all(self, kind):
        return [found for found in self.objects.values() if found["object"] == KINDS[kind][1]]

    @property
    def taken(self):
        return [amount for _, amount in self.ledger]

    def succeed(self, intent):
        intent["status"] = "succeeded"
        self.ledger.append((intent["customer"], intent["amount"]))

    def complete(self, url):
        """The shopper fills in the page. Returns the address that they are sent on to."""
        session = self.objects[url.rpartition("/")[2]]
        assert session["status"] == "open"
        if session["mode"] == "setup":
            method = self.card(customer=session["customer"]).partition("/")[2]
            setup = self.new("setup_intents", status="succeeded", payment_method=method)
            session["setup_intent"] = setup["id"]
        else:
            shared = {name: session[name] for name in ("customer", "currency")}
            shared |= session["payment_intent_data"]
            intent = self.new("payment_intents", amount=session["amount_total"], **shared)
            session["payment_intent"] = intent["id"]
            self.succeed(intent)
        session.update(status="complete", url=None)
        return session["success_url"].replace("{CHECKOUT_SESSION_ID}", session["id"])

    # The API.

    def answer(self, method, target, body, key):
        """(status, body, whether it is a replay), or None to hang up."""
        url = urlsplit(target)
        kind, pk, action = ROUTE.fullmatch(url.path).groups()
        params, name = nested(body or url.query), f"{method} {action or kind}"
        with self.lock:
            self.requests.append((name, params, key))
            if key in self.keys:
                sent, answer = self.keys[key]
                clash = ApiError(400, kind="idempotency_error").answer
                return (*answer, True) if sent == (url.path, params) else (*clash, False)
            fault = self.faults[name].pop(0) if self.faults[name] else None
            if fault == "lost":
                return None
            try:
                if isinstance(fault, int):
                    raise ApiError(fault, kind="api_error", message="About sk_test_secret.")
                answer = 200, json.loads(json.dumps(self.act(method, kind, pk, action, params)))
            except ApiError as error:
                answer = error.answer
            if fault == "late 500":
                answer = ApiError(500, kind="api_error").answer
            if key and answer[0] not in (401, 409, 429):
                self.keys[key] = (url.path, params), answer
        if fault == "time out":
            self.closing.wait(30)
        return None if fault in ("hang up", "time out") else (*answer, False)

    def act(self, method, kind, pk, action, params):
        if pk:
            return getattr(self, action)(self.get(pk), params) if action else self.get(pk)
        for parent in ("customer", "payment_method", "payment_intent"):
            if parent in params:
                self.get(params[parent])
        if method == "GET":
            return self.page(kind, params)
        create = getattr(self, f"create_{KINDS[kind][0]}", None)
        return create(**params) if create else self.new(kind, **params)

    def new(self, kind, **fields):
        prefix, name = KINDS[kind]
        created = {"id": f"{prefix}_{next(self.ids)}", "object": name, **fields}
        created["created"] = int(time.time())
        return self.objects.setdefault(created["id"], created)

    def get(self, pk):
        if pk not in self.objects:
            raise ApiError(404, "resource_missing", message=f"No such object: {pk}")
        return self.objects[pk]

    def page(self, kind, params):
        parent = "customer" if "customer" in params else "payment_intent"
        rows = list(reversed(self.all(kind)))
        if parent in params:
            rows = [row for row in rows if row[parent] == params[parent]]
        if after := params.get("starting_after"):
            rows = rows[rows.index(self.get(after)) + 1 :]
        more = len(rows) > PAGE
        return {"object": "list", "url": f"/v1/{kind}", "data": rows[:PAGE], "has_more": more}

    def create_pi(self, amount, **fields):
        if int(amount) < 50:
            raise ApiError(400, "amount_too_small")
        fields |= {"amount": int(amount), "status": "requires_confirmation"}
        return self.new("payment_intents", **fields)

    def create_cs(self, line_items=None, **fields):
        if line_items:
            price = line_items["0"]["price_data"]
            fields |= {"amount_total": int(price["unit_amount"]), "currency": price["currency"]}
        session = self.new("checkout/sessions", status="open", **fields)
        session["url"] = f"{self.url}/pay/{session['id']}"
        return session

    def create_re(self, amount, payment_intent, **fields):
        intent = self.get(payment_intent)
        earlier = [r["amount"] for r in self.all("refunds") if r["payment_intent"] == intent["id"]]
        if sum(earlier) + int(amount) > intent["amount"]:
            raise ApiError(400, "charge_already_refunded")
        self.ledger.append((intent["customer"], -int(amount)))
        fields |= {"amount": int(amount), "payment_intent": payment_intent}
        fields["currency"] = intent["currency"]
        return self.new("refunds", status=self.refund_status, **fields)

    def confirm(self, intent, params):
        if intent["status"] != "requires_confirmation":
            raise ApiError(400, "payment_intent_unexpected_state")
        if self.get(intent["payment_method"])["customer"] != intent["customer"]:
            raise ApiError(400, message=f"{intent['payment_method']} was detached.")
        behaviour = self.behaviours[intent["payment_method"]]
        if behaviour == "ok":
            self.succeed(intent)
        elif behaviour in ("processing", "requires_action"):
            intent["status"] = behaviour
        else:
            field = "advice_code" if behaviour == "do_not_try_again" else "decline_code"
            intent.update(status="requires_payment_method", payment_method=None)
            intent["last_payment_error"] = {"code": "card_declined", field: behaviour}
            raise ApiError(402, "card_declined", "card_error")
        return intent

    def cancel(self, intent, params):
        if not intent["status"].startswith("requires_"):
            raise ApiError(400, "payment_intent_unexpected_state")
        intent["status"] = "canceled"
        return intent

    def expire(self, session, params):
        if session["status"] != "open":
            raise ApiError(400)
        session.update(status="expired", url=None)
        return session


class Handler(BaseHTTPRequestHandler):
    def respond(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        key = self.headers.get("Idempotency-Key")
        if answer := self.server.stripe.answer(self.command, self.path, body, key):
            status, content, replayed = answer
            encoded = json.dumps(content).encode()
            self.send_response(status)
            self.send_header("Content-Length", str(len(encoded)))
            if replayed:
                self.send_header("Idempotent-Replayed", "true")
            self.end_headers()
            self.wfile.write(encoded)

    do_GET = do_POST = respond  # noqa: N815

    def log_message(self, *args):
        pass
