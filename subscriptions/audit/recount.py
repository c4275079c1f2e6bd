"""The audit, top to bottom."""

from django.utils import timezone

from orders.models import Storefront
from subscriptions.audit import counts, gateway, money, stuck
from subscriptions.audit.findings import Finding
from subscriptions.snapshot import snapshot


def audit_storefront(storefront: Storefront) -> list[Finding]:
    """What disagrees or is stuck. It writes nothing, and holds up no run."""
    wall_clock = timezone.now()
    with snapshot():
        findings = [
            *counts.check(storefront),
            *money.check(storefront),
            *stuck.check(storefront, wall_clock),
        ]
    if storefront.sandbox:
        findings += gateway.check(storefront)
    return findings
