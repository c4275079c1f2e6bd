"""No name is really resolved here, and only this module's own receivers are ever connected to."""

import shutil
import socket
import ssl
import subprocess

import pytest

from subscriptions.webhooks import transport
from tests.webhooks.receiver import receiving, status

SECRET = "whsec_" + "QUJD" * 8
REFUSAL = "erp.test is not a public address. To allow it, set WEBHOOKS_ALLOW_PRIVATE_ADDRESSES."


def deliver(url="http://erp.test/hooks"):
    return transport.post(url, SECRET, "msg_1", "{}").answer


@pytest.fixture
def resolve(monkeypatch):
    """Each argument is the list of addresses that one look-up gives."""

    def stub(*answers):
        remaining = iter(answers)

        def getaddrinfo(host, port, **options):
            return [
                (socket.AF_INET6 if ":" in ip else socket.AF_INET, 1, 6, "", (ip, port))
                for ip in next(remaining)
            ]

        monkeypatch.setattr(socket, "getaddrinfo", getaddrinfo)

    return stub


@pytest.fixture
def dialled(monkeypatch):
    """Nothing can be contacted: the addresses that were asked for are noted instead."""
    addresses = []

    def connect(self, address):
        addresses.append(address)
        raise ConnectionRefusedError("stubbed")

    monkeypatch.setattr(socket.socket, "connect", connect)
    monkeypatch.setattr(socket.socket, "connect_ex", connect)
    return addresses


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.2", "0.0.0.1", "10.1.2.3", "172.16.0.9", "192.168.7.7", "169.254.7.7"),
        *("100.64.0.9", "192.0.0.100", "198.18.0.9", "203.0.113.9", "224.0.1.9", "240.0.0.9"),
        *("::1", "::", "fe80::9", "fec0::9", "fd12::9", "ff0e::9", "2001:db8::9", "::10.1.2.3"),
        *("::ffff:127.0.0.2", "::ffff:100.64.0.9", "64:ff9b::10.1.2.3", "2002:a01:203::9"),
    ],
)
def test_an_address_that_is_not_public_is_refused(dialled, resolve, address):
    resolve([address])

    assert (deliver().problem, dialled) == (REFUSAL, [])


def test_one_private_address_among_public_ones_is_enough(dialled, resolve):
    resolve(["11.22.33.44", "10.1.2.3"])

    assert (deliver().problem, dialled) == (REFUSAL, [])


def test_it_connects_to_the_addresses_that_it_checked(dialled, resolve):
    resolve(["11.22.33.44", "11.22.33.45"], ["10.1.2.3"])

    assert deliver("https://erp.test/").problem == "ConnectionRefusedError: stubbed"
    assert dialled == [("11.22.33.44", 443), ("11.22.33.45", 443)]


def test_loopback_is_refused_until_the_setting_allows_it(resolve, settings):
    with receiving() as receiver:
        resolve(["127.0.0.1"], ["127.0.0.1"])
        host = f"erp.test:{receiver.server_port}"
        assert (deliver(f"http://{host}").problem, receiver.requests) == (REFUSAL, [])

        settings.WEBHOOKS_ALLOW_PRIVATE_ADDRESSES = True

        assert deliver(f"http://{host}").status == 200
    assert [(r.path, r.headers["host"]) for r in receiver.requests] == [("/", host)]


def test_neither_a_redirect_nor_a_proxy_leads_elsewhere(receiver, monkeypatch):
    with receiving() as elsewhere:
        for name in ("http_proxy", "HTTP_PROXY", "ALL_PROXY"):
            monkeypatch.setenv(name, elsewhere.url)
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        receiver.answer = status(307, headers={"Location": elsewhere.url})

        assert deliver(receiver.url).problem == "It answered 307. Redirects are not followed."
    assert elsewhere.requests == []


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_https_needs_a_trusted_certificate_for_the_name(resolve, settings, tmp_path, monkeypatch):
    settings.WEBHOOKS_ALLOW_PRIVATE_ADDRESSES = True
    make = (
        "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -keyout key "
        "-out cert -subj /CN=erp.test -addext subjectAltName=DNS:erp.test"
    )
    subprocess.run(make.split(), cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "cert", tmp_path / "key")
    monkeypatch.setattr(transport, "_tls", transport._tls.__wrapped__)  # Without its cache.

    with receiving(tls) as receiver:
        resolve(*[["127.0.0.1"]] * 3)
        port = receiver.server_port
        assert "CERTIFICATE_VERIFY_FAILED" in deliver(f"https://erp.test:{port}/").problem
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "cert"))
        assert "Hostname mismatch" in deliver(f"https://other.test:{port}/").problem
        assert deliver(f"https://erp.test:{port}/").status == 200
    assert len(receiver.requests) == 1
