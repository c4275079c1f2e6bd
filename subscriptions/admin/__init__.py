"""The back office. Importing a package registers its pages."""

from subscriptions.admin import books, catalog, jobs, people, setup, subscriptions

__all__ = ["books", "catalog", "jobs", "people", "setup", "subscriptions"]
