"""The dashboard and the forecast."""
