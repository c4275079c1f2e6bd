"""Products, cart and checkout."""
