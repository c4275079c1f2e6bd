import json
from typing import Any

from django.core.management.base import CommandError, CommandParser

from orders.money import with_code
from subscriptions.context import Context
from subscriptions.management.as_of import clock
from subscriptions.management.base import PerennialCommand
from subscriptions.reports.forecast import MOST_DAYS, Expected, Forecast


class Command(PerennialCommand):
    help = "Units per SKU and money per currency over the coming days, if every payment succeeds."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--storefront", metavar="SLUG", required=True)
        parser.add_argument(
            "--days", metavar="N", type=int, required=True, help="how many, today included"
        )
        parser.add_argument(
            "--as-of", metavar="WHEN", help="the first day: an ISO date or date-time"
        )
        parser.add_argument("--json", action="store_true", help="print the figures as JSON")

    def handle(self, *args: str, **options: Any) -> None:
        storefront = self.get_storefront(options["storefront"])
        if not 1 <= options["days"] <= MOST_DAYS:
            raise CommandError(f"--days must be from 1 to {MOST_DAYS}.")
        context = Context(storefront, clock(storefront, options["as_of"]), staff=True)
        forecast = Forecast.begin(context, options["days"])
        with self.progress() as progress:
            while not forecast.complete:
                forecast.work(context)
                progress("subscriptions", forecast.done, forecast.size)
        if forecast.warning:
            self.warn(forecast.warning)
        title = f"{storefront.slug}, {forecast.first} to {forecast.last}"
        if options["json"]:
            self.stdout.write(json.dumps(forecast.as_json(), indent=2))
        elif totals := _lines(forecast.total):
            weeks = forecast.weeks.items()
            rows = [(monday, *line) for monday, week in weeks for line in _lines(week)]
            self.print_table(title, rows, ("Week of", "What", "Expected"))
            self.print_table("\nIn all", totals)
        else:
            self.say(f"{title}: nothing is coming.")


def _lines(expected: Expected) -> list[tuple[str, str]]:
    return [
        *((sku, f"{units:,}") for sku, units in sorted(expected.units.items())),
        *(("Revenue", with_code(money)) for _code, money in sorted(expected.revenue.items())),
    ]
