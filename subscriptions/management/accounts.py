"""Commands about one account."""

from django.core.management.base import CommandError, CommandParser

from orders.models import Account
from subscriptions.errors import storable
from subscriptions.management.base import PerennialCommand


class AccountCommand(PerennialCommand):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("number", help="the account's number")

    def get_account(self, number: str) -> Account:
        shown = storable(number, len(number))
        if shown == number and (account := Account.objects.filter(number=number).first()):
            return account
        raise CommandError(f"No account has the number “{shown}”. An erased one has a new number.")
