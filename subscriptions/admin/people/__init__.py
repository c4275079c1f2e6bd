"""Accounts, their members, and staff."""

from subscriptions.admin.people import accounts

__all__ = ["accounts"]
