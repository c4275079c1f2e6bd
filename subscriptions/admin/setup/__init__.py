"""Storefronts, and what connects them to the outside."""

from subscriptions.admin.setup import api_tokens, emails, schedules, storefronts, webhooks

__all__ = ["api_tokens", "emails", "schedules", "storefronts", "webhooks"]
