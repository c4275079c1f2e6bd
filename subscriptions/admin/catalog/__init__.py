"""What is on sale: products, terms, prices and rates."""

from subscriptions.admin.catalog import prices, products, rates, terms

__all__ = ["prices", "products", "rates", "terms"]
