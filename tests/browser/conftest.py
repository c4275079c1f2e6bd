import pytest
from django.db import connections
from playwright.sync_api import sync_playwright

from tests.environment import CHROMIUM
from tests.shop import Shop


@pytest.fixture
def shop(transactional_db, live_server, settings, time_machine):
    settings.SITE_URL = live_server.url
    shop = Shop(name="Harbour Coffee")
    time_machine.move_to(shop.at("03-01"))
    return shop


@pytest.fixture
def open_page(shop, live_server, monkeypatch):
    """Opens a phone's window. Anything that the security policy blocks fails the test.

    Playwright keeps an event loop running, which must end before any other test starts.
    """
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    console = []

    def open_page(**options):
        phone = {"width": 375, "height": 667}
        page = browser.new_page(base_url=live_server.url, viewport=phone, locale="en-US", **options)
        page.on("console", lambda message: console.append(message.text))
        return page

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=CHROMIUM, args=["--disable-gpu", "--disable-quic"]
        )
        yield open_page
        browser.close()
        connections.close_all()  # Django opened others for the event loop.
    assert not [line for line in console if "Content Security Policy" in line]
