"""Orders, payments and the other records of what happened."""

from subscriptions.admin.books import orders, payment_methods, payments, records

__all__ = ["orders", "payment_methods", "payments", "records"]
