"""Runs and imports."""

from subscriptions.admin.jobs import runs

__all__ = ["runs"]
