from typing import Any

from django.core.management.base import CommandError, CommandParser

from subscriptions.management.as_of import clock
from subscriptions.management.base import PerennialCommand
from subscriptions.notifications import send_emails


class Command(PerennialCommand):
    help = "Send the emails that are waiting. Safe to repeat and to overlap."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--storefront", metavar="SLUG", help="default: every storefront")
        parser.add_argument(
            "--as-of",
            metavar="WHEN",
            help="the clock: an ISO date (noon in the storefront's zone) or date-time",
        )

    def handle(self, *args: str, **options: Any) -> None:
        storefronts = self.get_storefronts(options["storefront"])
        clocks = [clock(storefront, options["as_of"]) for storefront in storefronts]
        held_up = False
        for storefront, now in zip(storefronts, clocks, strict=True):
            tally = send_emails(storefront, now)
            held_up |= tally.interrupted or tally.postponed > 0
            for problem in tally.problems:
                self.warn_of(storefront.slug, problem)
            counts = {
                "Sent": tally.sent,
                "Kept in the mail folder": tally.diverted,
                "No longer applied": tally.dropped,
                "To be tried again": tally.postponed,
                "Given up": tally.failed,
            }
            if rows := [(label, f"{count:,}") for label, count in counts.items() if count]:
                self.print_table(f"{storefront.slug}: emails", rows)
            elif not tally.interrupted:
                self.say(f"{storefront.slug}: no emails are due.")
        if held_up:
            raise CommandError("Some emails could not be sent. They will be tried again.")
