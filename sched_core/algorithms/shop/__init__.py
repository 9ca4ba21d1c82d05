"""The search under prices."""
