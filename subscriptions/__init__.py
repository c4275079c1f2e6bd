"""Terms, subscriptions, the hooks and the run."""
