"""Logging in, and who acts for an account."""
