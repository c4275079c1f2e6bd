"""Importing a module registers its pages."""

from subscriptions.admin import emails, records, storefronts, terms, webhooks

__all__ = ["emails", "records", "storefronts", "terms", "webhooks"]
