from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import CommandError, CommandParser

from subscriptions.management.base import PerennialCommand
from subscriptions.models import ApiToken

_MOST_DAYS = 3650


class Command(PerennialCommand):
    help = "Print a new API token, which carries the user's permissions."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--read-only", action="store_true", help="it can change nothing")
        parser.add_argument("--expires-in", type=int, metavar="DAYS", help="default: never")
        parser.add_argument("--name", default="", help="what it is for")

    def handle(self, *args: Any, **options: Any) -> None:
        username, days, name = options["username"], options["expires_in"], options["name"]
        if days is not None and not 1 <= days <= _MOST_DAYS:
            raise CommandError(f"--expires-in takes 1 to {_MOST_DAYS} days.")
        if len(name) > 100 or not name.isprintable():
            raise CommandError("--name takes one line of 100 characters at most.")
        user = User.objects.filter(username=username).first() if username.isprintable() else None
        if user is None:
            raise CommandError(f"There is no user “{username}”.")
        if not user.is_active:
            raise CommandError(f"The user “{username}” is not active, so no token would work.")
        _stored, token = ApiToken.objects.create(
            user, days and timedelta(days=days), name=name, read_only=options["read_only"]
        )
        self.say(token)
