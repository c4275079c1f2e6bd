"""Orders, payments and the other records of what happened."""

from subscriptions.admin.books import orders, payments, records

__all__ = ["orders", "payments", "records"]
