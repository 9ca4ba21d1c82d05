"""Noticing where a reading may be wrong, and what would settle it."""
