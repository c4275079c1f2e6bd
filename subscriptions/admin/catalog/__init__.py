"""What is on sale: products, terms, prices and rates."""

from subscriptions.admin.catalog import products, terms

__all__ = ["products", "terms"]
