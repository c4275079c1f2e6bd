from typing import Any

from django.core.management.base import CommandError, CommandParser

from subscriptions.management.base import PerennialCommand
from subscriptions.webhooks import send_webhooks


class Command(PerennialCommand):
    help = "Send the webhooks that are due. Safe to repeat, to overlap and to kill."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--storefront", metavar="SLUG", help="default: every storefront")

    def handle(self, *args: str, **options: Any) -> None:
        tally = send_webhooks(self.get_storefronts(options["storefront"]))
        for endpoint, problem in tally.problems.items():
            self.warn_of(endpoint, problem)
        counts = {
            "Delivered": tally.delivered,
            "To be tried again": tally.postponed,
            "Given up": tally.failed,
        }
        if rows := [(label, f"{count:,}") for label, count in counts.items() if count]:
            self.print_table("Webhooks", rows)
        else:
            self.say("No webhooks are due.")
        if tally.problems:
            raise CommandError("Some webhooks were not delivered. The admin has their log.")
