"""A seeded simulation of shops under faults, and its judge. See docs/guarantees.md."""
