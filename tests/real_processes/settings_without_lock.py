"""Sabotage: `lock_accounts` locks nothing, as Django leaves out its FOR UPDATE."""

from django.db.backends.postgresql.features import DatabaseFeatures

from tests.real_processes.settings import *  # noqa: F403

DatabaseFeatures.has_select_for_update = False
