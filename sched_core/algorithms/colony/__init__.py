"""The ant colonies."""
