"""Importing a module registers its pages."""

from subscriptions.admin import api_tokens, emails, records, storefronts, terms, webhooks

__all__ = ["api_tokens", "emails", "records", "storefronts", "terms", "webhooks"]
