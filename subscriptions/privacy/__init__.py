"""Exporting and erasing an account's personal data."""

from subscriptions.privacy.erasure import ERASE, erase_account
from subscriptions.privacy.export import EXPORT, export_account

__all__ = ["ERASE", "EXPORT", "erase_account", "export_account"]
