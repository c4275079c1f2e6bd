"""Each hook is overridden, and the effect is seen from outside."""
