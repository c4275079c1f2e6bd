from typing import Any

from django.core.management.base import CommandError, CommandParser

from orders.models import Account
from subscriptions.errors import RefusedError
from subscriptions.management.accounts import AccountCommand
from subscriptions.privacy import erase_account


class Command(AccountCommand):
    help = "Erase an account's personal data for good. Its money records stay."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--yes", action="store_true", help="do not ask first")
        parser.add_argument("--dry-run", action="store_true", help="only count what would go")

    def handle(self, *args: Any, **options: Any) -> None:
        account = self.get_account(options["number"])
        if options["dry_run"] or not options["yes"]:
            if not self._erase(account, f"Would erase from {account}", dry_run=True):
                return
            if options["dry_run"]:
                return
            self._ask()
        if self._erase(account, "Erased from", dry_run=False):
            account.refresh_from_db()
            self.say(f"Its money records stay under the number {account.number}.")

    def _erase(self, account: Account, title: str, *, dry_run: bool) -> bool:
        try:
            counts = erase_account(account, dry_run=dry_run)
        except RefusedError as refusal:
            raise CommandError(refusal.message) from refusal
        if counts:
            self.print_table(title, counts.items())
        else:
            self.say("This account has been erased already.")
        return bool(counts)

    def _ask(self) -> None:
        try:
            answer = input("This cannot be undone. Type “yes” to erase: ")
        except EOFError:
            answer = ""
        if answer.strip().lower() != "yes":
            raise CommandError("Nothing was erased. Answer “yes”, or pass --yes.")
