"""Finding, reading and changing subscriptions."""

from subscriptions.admin.subscriptions import page

__all__ = ["page"]
