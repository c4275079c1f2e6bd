"""Recounting a storefront's records against each other.

It shares the models with the engine and nothing else, so that one mistake cannot hide itself.
"""

from subscriptions.audit.findings import Finding, Kind
from subscriptions.audit.recount import audit_storefront

__all__ = ["Finding", "Kind", "audit_storefront"]
