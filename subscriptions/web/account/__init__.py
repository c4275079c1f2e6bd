"""My Subscriptions, orders, payment methods and addresses."""
