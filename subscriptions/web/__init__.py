"""The shop and My Account: thin pages over the hooks and the services."""
