import json
from dataclasses import asdict
from typing import Any

from django.core.management.base import CommandError, CommandParser

from subscriptions.audit import Finding, audit_storefront
from subscriptions.management.base import PerennialCommand


class Command(PerennialCommand):
    help = "Recount the records against each other, and list what disagrees or is stuck."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--storefront", metavar="SLUG", help="default: every storefront")
        parser.add_argument("--json", action="store_true", help="print the findings as JSON")

    def handle(self, *args: str, **options: Any) -> None:
        storefronts = self.get_storefronts(options["storefront"])
        if not storefronts:
            self.warn("There is no storefront yet. Create one with `perennial create_storefront`.")
        audits = {storefront.slug: audit_storefront(storefront) for storefront in storefronts}
        if options["json"]:
            found = [
                {"storefront": slug, **asdict(finding), "advice": finding.advice}
                for slug, findings in audits.items()
                for finding in findings
            ]
            self.stdout.write(json.dumps({"findings": found}, indent=2))
        else:
            for slug, findings in audits.items():
                self._list(slug, findings)
        if count := sum(map(len, audits.values())):
            raise CommandError(f"The audit has {count:,} finding{'s' * (count > 1)}.")

    def _list(self, slug: str, findings: list[Finding]) -> None:
        if not findings:
            self.say(f"{slug}: everything agrees, and nothing is stuck.")
        for finding in findings:
            self.say(f"{slug}: {finding.record}: {finding.problem} [{finding.kind}]")
            self.say(f"  {finding.advice}")
