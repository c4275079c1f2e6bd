"""A fictional coffee roaster, with a history made by real checkouts and runs."""
