"""Importing a module registers its pages."""

from subscriptions.admin import records, storefronts, terms

__all__ = ["records", "storefronts", "terms"]
