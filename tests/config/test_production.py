"""HTTPS, proxies, probes, and a real gunicorn."""

import json
import socket
import subprocess
import sys
from datetime import timedelta
from http.client import HTTPConnection

import pytest
from axes.models import AccessAttempt
from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError, connection
from django.utils import timezone

from config.exposure import hosts_of, refuse_if_unsafe
from tests.processes import environment, perennial

SITE = "https://shop.example.com"
STRONG = "0123456789" * 5


def test_an_https_site_url_is_all_that_the_deployment_checks_need(tmp_path):
    check = ("check", "--deploy", "--fail-level=WARNING")

    done = perennial(*check, cwd=tmp_path, SITE_URL=SITE)

    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == "System check identified no issues (2 silenced).\n"


@pytest.mark.parametrize(
    ("site", "hosts"),
    [
        ("http://localhost:8001", ["localhost", "127.0.0.1", "[::1]"]),
        ("https://Shop.Example.com:8443", ["shop.example.com"]),
        ("https://käse.example", ["xn--kse-qla.example"]),
        ("https://[2001:db8::1]", ["[2001:db8::1]"]),
    ],
)
def test_the_allowed_hosts_follow_from_the_site(site, hosts):
    assert hosts_of(site) == hosts


@pytest.mark.parametrize("key", ["hunter2", "ab" * 30, f"django-insecure-{STRONG}"])
def test_a_weak_key_is_refused_except_on_loopback(key):
    refuse_if_unsafe(["localhost", "shop.localhost"], key, plain_http=True)

    with pytest.raises(ImproperlyConfigured, match="SECRET_KEY is too weak"):
        refuse_if_unsafe(["localhost", "shop.example.com"], key, plain_http=False)


@pytest.mark.parametrize(
    ("proxies", "header", "client_address"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.1, 192.0.2.2", "192.0.2.2"),
        (2, "192.0.2.1, 2001:db8::2, 192.0.2.3", "2001:db8::2"),
        (2, "192.0.2.1", "127.0.0.1"),
        (1, "unknown", "127.0.0.1"),
    ],
)
def test_a_failed_login_counts_against_the_address_that_trusted_proxies_saw(
    client, db, settings, proxies, header, client_address
):
    settings.TRUSTED_PROXIES = proxies
    login = {"username": "nobody", "password": "wrong"}

    client.post("/admin/login/", login, headers={"X-Forwarded-For": header})

    assert AccessAttempt.objects.get().ip_address == client_address


def test_the_probes_say_one_word_about_the_database_and_the_runs(
    shop, client, django_assert_num_queries
):
    def probe(path):
        response = client.get(path)
        return response.status_code, response.text

    def outage(*args):
        raise OperationalError("db.internal is down")

    shop.subscribe()
    assert probe("/health/runs/") == (200, "ok\n")
    shop.storefront.subscriptions.update(created_at=timezone.now() - timedelta(hours=3))
    assert probe("/health/runs/") == (503, "failing\n")
    with django_assert_num_queries(1):
        assert probe("/health/") == (200, "ok\n")
    shop.run("03-01")
    with django_assert_num_queries(2):
        assert probe("/health/runs/") == (200, "ok\n")
    with connection.execute_wrapper(outage):
        assert probe("/health/") == probe("/health/runs/") == (503, "failing\n")


def test_gunicorn_serves_a_site_behind_a_proxy_and_logs_no_link(tmp_path):
    """Its database has no tables, so that a shop's page fails."""
    listener = socket.create_server(("127.0.0.1", 0))
    address, bind = listener.getsockname(), f"--bind=fd://{listener.fileno()}"
    proxied = {"Host": "shop.example.com", "X-Forwarded-Proto": "https"}

    def get(path, headers):
        client = HTTPConnection(*address, timeout=60)
        client.request("GET", path, headers=headers)
        response = client.getresponse()
        response.read()
        client.close()
        return response

    with listener:
        server = subprocess.Popen(
            # Left to itself, gunicorn believes the forwarded scheme from loopback.
            [sys.executable, "-m", "gunicorn", "config.wsgi", bind, "--forwarded-allow-ips="],
            cwd=tmp_path,
            env=environment(SITE_URL=SITE, TRUSTED_PROXIES="1", XDG_RUNTIME_DIR=str(tmp_path)),
            pass_fds=[listener.fileno()],
            stderr=subprocess.PIPE,
            text=True,
        )
    try:
        page = get("/admin/login/", proxied)
        styles = get("/static/admin/css/base.css", proxied)
        plain = get("/admin/", {"Host": "shop.example.com"})
        stranger = get("/admin/", {})
        probe = get("/health/", {})
        failed = get("/shop/shop/invitations/t0ken/?email=ann@example.com", proxied)
        malformed = get("/", {"t0ken ann@example.com": "1"})
    finally:
        server.terminate()
        log = server.communicate(timeout=60)[1]

    answers = (page, styles, plain, stranger, probe, failed, malformed)
    assert [answer.status for answer in answers] == [200, 200, 301, 400, 503, 500, 400]
    assert plain.headers["Location"] == f"{SITE}/admin/"
    assert page.headers["Strict-Transport-Security"] == "max-age=31536000"
    assert "; Secure" in page.headers["Set-Cookie"]
    messages = [json.loads(line)["message"] for line in log.splitlines() if line.startswith("{")]
    assert "GET /shop/<slug:storefront>/invitations/<slug:token>/ answered 500." in messages
    assert "Invalid request from [withheld]" in messages
    assert "t0ken" not in log
    assert "ann@" not in log
