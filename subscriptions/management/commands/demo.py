from contextlib import suppress
from functools import partial
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandError, CommandParser
from django.core.servers.basehttp import (
    ThreadedWSGIServer,
    WSGIRequestHandler,
    get_internal_wsgi_application,
)

from orders.models import Storefront
from subscriptions.demo import history
from subscriptions.demo.customers import MOST_OTHERS, REGULARS, customers
from subscriptions.management.base import PerennialCommand
from subscriptions.models import Subscription

_LOOPBACK = "127.0.0.1"
_ELSEWHERE = "Give the demo a database of its own: unset DATABASE_URL, and set PERENNIAL_HOME."


class Command(PerennialCommand):
    help = "Build a sandbox shop with a year of history, and serve it. Safe to repeat."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--no-serve", action="store_true", help="build it, and exit")
        parser.add_argument("--port", type=int, default=8000, metavar="N", help="default: 8000")
        parser.add_argument(
            "--customers",
            type=int,
            default=110,
            metavar="N",
            help=f"how many besides the {len(REGULARS)} regulars; default: 110",
        )

    def handle(self, *args: str, no_serve: bool, port: int, **options: Any) -> None:
        if not 0 <= (others := options["customers"]) <= MOST_OTHERS:
            raise CommandError(f"--customers must be from 0 to {MOST_OTHERS}, not {others}.")
        if no_serve:
            self._build(others)
            return
        with _listen(port) as server:  # First, so that a taken port costs no wait.
            site = f"http://{_LOOPBACK}:{server.server_port}"
            settings.SITE_URL = site  # For the links in emails.
            self._build(others)
            server.set_app(get_internal_wsgi_application())
            self.say(f"\nShop:  {site}/shop/{history.SLUG}/")
            self.say(f"Staff: {site}/admin/\nCtrl-C stops it.")
            self.stdout.flush()
            with suppress(KeyboardInterrupt):
                server.serve_forever()

    def _build(self, others: int) -> None:
        call_command("migrate", verbosity=0)
        if live := Storefront.objects.filter(sandbox=False).first():
            raise CommandError(f"This database has a live storefront, “{live.slug}”. {_ELSEWHERE}")
        storefront = history.open_shop()
        if storefront.name != history.NAME or not storefront.price_lists.exists():
            raise CommandError(f"Another storefront is called “{history.SLUG}”. {_ELSEWHERE}")
        with self.progress() as progress:
            days = partial(progress, "Days of trading")
            history.live_until(storefront, storefront.now(), customers(others), days)
        subscriptions = Subscription.objects.current().filter(storefront=storefront)
        self.print_table(
            f"{storefront.name} (storefront “{storefront.slug}”)",
            [
                ("Subscriptions", subscriptions.count()),
                ("Orders", storefront.orders.count()),
                ("Payments", storefront.payments.count()),
            ],
        )
        self.print_table("\nLogins", history.new_logins(), ("Role", "Username", "Password"))


def _listen(port: int) -> ThreadedWSGIServer:
    try:
        return ThreadedWSGIServer((_LOOPBACK, port), WSGIRequestHandler)
    except OverflowError:
        raise CommandError(f"--port must be from 0 to 65535, not {port}.") from None
    except OSError as error:
        raise CommandError(
            f"Cannot listen on port {port}: {error.strerror}. Choose another with --port."
        ) from error
