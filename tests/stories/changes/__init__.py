"""Every change that a shopper or staff can make."""
