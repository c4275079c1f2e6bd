from typing import Any

from django.core.management.base import CommandError, CommandParser

from orders.models import CatchUp, Merge, Storefront
from subscriptions.management.base import PerennialCommand
from subscriptions.storefronts import RUN_EVERY_MINUTES, open_storefront


class Command(PerennialCommand):
    help = "Create a storefront, and schedule its run in celery-beat."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("slug", help="its name in commands and addresses, such as eu-shop")
        parser.add_argument("--name", help="what people see (default: from the slug)")
        parser.add_argument(
            "--currency",
            action="append",
            help="repeat it for more than one; the first is the default (default: USD)",
        )
        parser.add_argument("--time-zone", default="UTC", help="such as Europe/Berlin")
        parser.add_argument("--locale", default="en", help="its default, such as de or de-CH")
        parser.add_argument("--sandbox", action="store_true", help="never move real money")
        parser.add_argument(
            "--catch-up",
            choices=CatchUp.values,
            default=CatchUp.ONE.value,
            help="how many missed cycles a late run serves (default: %(default)s)",
        )
        parser.add_argument(
            "--merge",
            choices=Merge.values,
            default=Merge.BUNDLE.value,
            help="which cycles share an order and a charge (default: %(default)s)",
        )
        parser.add_argument("--hooks", default="default", help="a name in PERENNIAL_HOOKS")

    def handle(self, *args: str, slug: str, **options: Any) -> None:
        if not f"{slug}{options['name']}".isprintable():
            raise CommandError("Give the slug and the name in printable characters.")
        if Storefront.objects.filter(slug=slug).exists():
            raise CommandError(f"The storefront “{slug}” already exists. Change it in the admin.")
        codes = (code.strip().upper() for code in options["currency"] or ["USD"])
        storefront = Storefront(
            slug=slug,
            name=options["name"] or slug.replace("-", " ").replace("_", " ").title(),
            currencies=list(dict.fromkeys(codes)),
            time_zone=options["time_zone"],
            default_locale=options["locale"].replace("_", "-"),
            sandbox=options["sandbox"],
            catch_up=options["catch_up"],
            merge=options["merge"],
            hooks=options["hooks"],
        )
        open_storefront(storefront)
        self.print_table(
            f"Created the storefront “{slug}”",
            [
                ("Name", storefront.name),
                ("Payments", "sandbox" if storefront.sandbox else "live"),
                ("Currencies", ", ".join(storefront.currencies)),
                ("Time zone", storefront.time_zone),
                ("Locale", storefront.default_locale),
                ("Catch-up", storefront.catch_up),
                ("Merge", storefront.merge),
                ("Hooks", storefront.hooks),
                ("Run by celery-beat", f"every {RUN_EVERY_MINUTES} minutes"),
            ],
        )
