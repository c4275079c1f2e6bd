"""What Perennial tells about its records."""
