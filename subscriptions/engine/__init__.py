"""What makes a run safe and fast: claim, charge, settle, reconcile. Start with `run.py`."""
