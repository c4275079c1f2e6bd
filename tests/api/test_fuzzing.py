"""Schemathesis tries every operation of the schema on a live server."""

import re
import socket
import subprocess
import sys
from collections import defaultdict
from datetime import timedelta

import pytest
from django.utils import timezone

from subscriptions.api.base import ApiView
from subscriptions.models import Run, WebhookDelivery, WebhookEndpoint
from subscriptions.webhooks.queueing import queue_deliveries
from tests.api.client import Api, superuser
from tests.processes import environment
from tests.shop import Shop

CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_schema_conformance",
)


@pytest.fixture
def names_asked(monkeypatch):
    """The server resolves no name but loopback's, so it can reach no invented webhook endpoint."""
    asked, resolve = [], socket.getaddrinfo

    def only_loopback(host, *args, **kwargs):
        if host not in ("localhost", "127.0.0.1"):
            asked.append(host)
            raise socket.gaierror(host)
        return resolve(host, *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", only_loopback)
    return asked


@pytest.fixture
def real_ids(transactional_db):
    """Path parameters by route, in a shop that has what the schema's examples name."""
    shop, today = Shop("roastery"), timezone.now().date()
    shop.account.number, shop.account.may_pay_on_account = "A-1", True
    shop.account.save()
    endpoint = WebhookEndpoint.objects.create(
        storefront=shop.storefront, url="https://erp.invalid/"
    )
    shop.card("ok:example", pk=5001)
    beans = shop.new_product("BEANS", "21.00")
    shop.term(product=shop.new_product("TEA"))
    term = shop.term(product=beans, code="monthly", phases=[(2, "5")])
    bought = shop.checkout(today, term)
    cancelled = shop.buy(today)
    shop.subscribe(today - timedelta(days=1), token="decline")
    shop.run(today)
    queue_deliveries(shop.storefront)
    delivery = WebhookDelivery.objects.first()
    spare = WebhookEndpoint.objects.create(storefront=shop.storefront, url="https://old.invalid/")
    return {
        "^/api/v1/storefronts/": {"slug": "roastery", "sku": "BEANS"},
        "/cancel/$": {"id": cancelled.pk},
        "^/api/v1/subscriptions/(?!.*/cancel/)": {"id": bought.subscriptions[0].pk},
        "^/api/v1/(checkouts|orders)/": {"id": bought.order.pk},
        "^/api/v1/payments/": {"id": bought.payment.pk},
        "^/api/v1/stored-payments/": {"id": shop.card("ok:spare").pk},
        "^/api/v1/accounts/": {"id": shop.account.pk},
        "^/api/v1/events/": {"id": shop.storefront.events.first().pk},
        "^/api/v1/runs/": {"id": Run.objects.get().pk},
        "/deliveries/": {"id": endpoint.pk, "delivery": delivery.pk},
        "^/api/v1/webhook-endpoints/[^/]*/$": {"id": spare.pk},
    }


@pytest.fixture
def statuses(monkeypatch):
    """What the server answered, by method and route."""
    seen, finalize = defaultdict(set), ApiView.finalize_response

    def record(view, request, response, *args, **kwargs):
        seen[request.method, request.resolver_match.url_name].add(response.status_code)
        return finalize(view, request, response, *args, **kwargs)

    monkeypatch.setattr(ApiView, "finalize_response", record)
    return seen


def configuration(real_ids):
    sections = []
    for route, parameters in real_ids.items():
        values = ", ".join(f'"path.{name}" = "{value}"' for name, value in parameters.items())
        sections.append(
            f'[[operations]]\ninclude-path-regex = "{route}"\nparameters = {{ {values} }}\n'
        )
    return "".join(sections)


def test_no_server_error_and_no_schema_mismatch(
    live_server, real_ids, names_asked, statuses, settings, tmp_path
):
    settings.API_REQUESTS_PER_MINUTE = 1_000_000
    (tmp_path / "schemathesis.toml").write_text(configuration(real_ids))

    done = subprocess.run(
        [
            *(sys.executable, "-m", "schemathesis.cli", "run", f"{live_server.url}/api/v1/schema/"),
            *("--header", f"Authorization: Bearer {Api(superuser()).token}"),
            *("--checks", ",".join(CHECKS), "--phases", "examples,fuzzing", "--mode", "all"),
            *("--seed", "1", "--max-examples", "10", "--generation-database", "none"),
            *("--suppress-health-check", "all", "--no-shrink", "--no-color"),
        ],
        cwd=tmp_path,
        env=environment(no_proxy="*"),
        capture_output=True,
        text=True,
        check=False,
        timeout=600,
    )

    assert done.returncode == 0, done.stdout + done.stderr
    assert re.search(rf"Selected: ({len(statuses)})/\1\s+Tested: \1\b", done.stdout), done.stdout
    never_got_in = {
        route: seen for route, seen in statuses.items() if min(seen) >= 400 and 409 not in seen
    }
    assert never_got_in == {}
    assert names_asked == []
    assert not WebhookDelivery.objects.filter(attempts__isnull=False).exists()
