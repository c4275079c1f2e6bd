"""Opening pages as someone who is logged in."""

import time
from urllib.request import Request, urlopen

_LOG_IN = """
from django.test import Client
client = Client()
client.force_login(User.objects.get(username={!r}))
print(client.cookies["sessionid"].value)
"""


class Visitor:
    def __init__(self, site, address, username):
        self._address = address
        self._headers = {"Cookie": f"sessionid={site.python(_LOG_IN.format(username))}"}

    def seconds_for(self, path, showing):
        began = time.perf_counter()
        with urlopen(Request(self._address + path, headers=self._headers)) as answer:  # noqa: S310
            page = answer.read().decode()
        seconds = time.perf_counter() - began
        assert showing in page, f"{path} does not show {showing}."
        return seconds
