from typing import Any

from django.core.management.base import CommandError, CommandParser
from knox.settings import CONSTANTS

from subscriptions.management.base import PerennialCommand
from subscriptions.models import ApiToken

_SHORTEST_START = 8


class Command(PerennialCommand):
    help = "Revoke API tokens of a user."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        which = parser.add_mutually_exclusive_group(required=True)
        which.add_argument("--name", help="those with this name")
        which.add_argument("--starts-with", metavar="CHARACTERS", help="a token, or its start")
        which.add_argument("--all", action="store_true", help="all of them")

    def handle(self, *args: Any, **options: Any) -> None:
        username, name, start = options["username"], options["name"], options["starts_with"]
        if not f"{username}{name}{start}".isprintable():
            raise CommandError("Give the user, the name and the token in printable characters.")
        tokens = ApiToken.objects.filter(user__username=username)
        if name is not None:
            tokens = tokens.filter(name=name)
        if start is not None:
            if len(start) < _SHORTEST_START:
                raise CommandError(f"--starts-with takes at least {_SHORTEST_START} characters.")
            tokens = tokens.filter(token_key__startswith=start[: CONSTANTS.TOKEN_KEY_LENGTH])
        if not (count := tokens.count()):
            raise CommandError(f"“{username}” has no such token.")
        tokens.delete()
        self.say(f"Tokens revoked: {count}.")
