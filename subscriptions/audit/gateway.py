"""A sandbox's payments, against the books of its gateway.

No snapshot spans both, and none is needed. An attempt is committed before the gateway hears of it,
and the gateway writes before the attempt succeeds. So each check reads first what is written last.
"""

from collections.abc import Iterator
from itertools import chain, islice

from django.db.models import F

from orders.models import Storefront
from payments.models import OPEN_STATUSES, PaymentStatus, TransactionPayment
from payments.processors.registry import SANDBOX
from payments.processors.sandbox_ledger import TAKEN, SandboxLedger
from subscriptions.audit.findings import Finding, Kind, spell

_CHUNK_SIZE = 500


def check(storefront: Storefront) -> Iterator[Finding]:
    ledger = SandboxLedger(storefront)
    yield from _moved_is_recorded(ledger)
    yield from _recorded_has_moved(storefront, ledger)


def _moved_is_recorded(ledger: SandboxLedger) -> Iterator[Finding]:
    entries = chain(ledger.charges(), ledger.refunds())
    while chunk := list(islice(entries, _CHUNK_SIZE)):
        payments = TransactionPayment.objects.filter(key__in=[entry.key for entry in chunk])
        rows = payments.values_list("key", "pk", "status", F("amount"), "currency")
        by_key = {row[0]: row for row in rows}
        for entry in chunk:
            money = (entry.amount.amount, entry.amount.currency.code)
            moved = f"The gateway {'gave back' if entry.refund_of else 'took'} {spell(*money)}"
            if entry.key not in by_key:
                problem = f"{moved}, but no payment has its key."
                yield Finding(Kind.GATEWAY_UNRECORDED, f"gateway entry {entry.key}", problem)
                continue
            _key, pk, status, amount, currency = by_key[entry.key]
            if status not in (*OPEN_STATUSES, PaymentStatus.SUCCEEDED):
                problem = f"{moved}, but the payment is {status}."
                yield Finding(Kind.GATEWAY_UNRECORDED, f"payment {pk}", problem)
            elif (amount, currency) != money:
                problem = f"{moved}, but the payment is for {spell(amount, currency)}."
                yield Finding(Kind.GATEWAY_AMOUNT, f"payment {pk}", problem)


def _recorded_has_moved(storefront: Storefront, ledger: SandboxLedger) -> Iterator[Finding]:
    succeeded = storefront.payments.filter(processor=SANDBOX, status=PaymentStatus.SUCCEEDED)
    rows = succeeded.order_by("pk").values_list("key", "pk", F("amount"), "currency").iterator()
    while chunk := list(islice(rows, _CHUNK_SIZE)):
        with ledger.transaction():
            entries = [ledger.find(row[0]) for row in chunk]
        for (_key, pk, amount, currency), entry in zip(chunk, entries, strict=True):
            if entry is None or entry.state != TAKEN:
                problem = f"It succeeded, but the gateway never moved {spell(amount, currency)}."
                yield Finding(Kind.GATEWAY_MISSING, f"payment {pk}", problem)
