from typing import Any

from subscriptions.management.accounts import AccountCommand
from subscriptions.privacy import export_account


class Command(AccountCommand):
    help = "Write everything that is held about an account to standard output as JSON."

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(export_account(self.get_account(options["number"])))
