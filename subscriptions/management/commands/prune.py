from typing import Any

from subscriptions.management.base import PerennialCommand
from subscriptions.pruning import prune


class Command(PerennialCommand):
    help = "Delete old routine events, deliveries, emails and the like. Money records stay."

    def handle(self, *args: str, **options: Any) -> None:
        if rows := [(kind.capitalize(), f"{count:,}") for kind, count in prune().items()]:
            self.print_table("Deleted", rows)
        else:
            self.say("Nothing is old enough to delete.")
