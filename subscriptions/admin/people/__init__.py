"""Accounts, their members, and staff."""

from subscriptions.admin.people import accounts, staff

__all__ = ["accounts", "staff"]
