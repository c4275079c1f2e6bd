import json
import logging
import traceback
from datetime import datetime
from typing import Any

from django.core.management.base import CommandError, CommandParser
from django.db import OperationalError, ProgrammingError

from orders.models import Storefront
from subscriptions.engine.figures import Figures, labelled
from subscriptions.engine.run import run_storefront
from subscriptions.errors import describe
from subscriptions.held import sweep
from subscriptions.management.as_of import clock
from subscriptions.management.base import PerennialCommand, database_problem
from subscriptions.models import Stage
from subscriptions.notifications import send_emails

logger = logging.getLogger(__name__)


class Command(PerennialCommand):
    help = "Charge, order and renew whatever is due. Safe to repeat, to overlap and to kill."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--storefront", metavar="SLUG", help="default: every storefront")
        parser.add_argument(
            "--stage", choices=[stage.value for stage in Stage], help="default: every stage"
        )
        parser.add_argument(
            "--as-of",
            metavar="WHEN",
            help="the run's clock: an ISO date (noon in the storefront's zone) or date-time",
        )
        parser.add_argument("--dry-run", action="store_true", help="write and charge nothing")
        parser.add_argument("--json", action="store_true", help="print the figures as JSON")

    def handle(self, *args: str, **options: Any) -> None:
        storefronts = self.get_storefronts(options["storefront"])
        if not storefronts:
            self.warn("There is no storefront yet. Create one with `perennial create_storefront`.")
        clocks = [clock(storefront, options["as_of"]) for storefront in storefronts]
        runs = [self._run(*pair, options) for pair in zip(storefronts, clocks, strict=True)]
        if not options["dry_run"]:  # After every run, so that a slow mail server delays no cycle.
            for storefront, now in zip(storefronts, clocks, strict=True):
                for problem in send_emails(storefront, now).problems:
                    self.warn_of(storefront.slug, problem)
            sweep()
        if options["json"]:
            self.stdout.write(json.dumps({"runs": runs}, indent=2))
        failures = [
            f"The run of “{run['storefront']}” stopped: {run['failure']}"
            for run in runs
            if run["failure"]
        ]
        if failures:
            raise CommandError("\n".join(failures))

    def _run(
        self, storefront: Storefront, now: datetime, options: dict[str, Any]
    ) -> dict[str, object]:
        stage, dry_run = options["stage"] and Stage(options["stage"]), options["dry_run"]
        local = now.astimezone(storefront.zone)
        run = {"storefront": storefront.slug, "as_of": local.isoformat(), "dry_run": dry_run}
        try:
            with self.progress() as progress:
                figures = run_storefront(
                    storefront, now, stage=stage, dry_run=dry_run, progress=progress
                )
        except Exception as error:  # One storefront must not stop the others.
            if options["traceback"]:
                self.stderr.write(traceback.format_exc())
            if self.unattended:
                logger.exception("The run of %s stopped.", storefront.slug)
                return run | {"failure": type(error).__name__}
            in_database = isinstance(error, OperationalError | ProgrammingError)
            return run | {"failure": database_problem(error) if in_database else describe(error)}
        for problem in figures.problems:
            self.warn_of(storefront.slug, problem)
        if not options["json"]:
            self._summarise(f"{storefront.slug}, as of {local:%Y-%m-%d %H:%M %Z}", figures, dry_run)
        return run | {"failure": None} | figures.as_json()

    def _summarise(self, title: str, figures: Figures, dry_run: bool) -> None:
        if dry_run:
            title += " (dry run: nothing was charged or saved)"
        if rows := labelled(figures.as_json()):
            self.print_table(title, rows)
        else:
            self.say(f"{title}: nothing to do.")
