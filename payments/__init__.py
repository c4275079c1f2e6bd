"""Stored payments, transactions and the processors that move the money."""
