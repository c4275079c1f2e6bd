"""The entrances that answer HTTP requests."""
