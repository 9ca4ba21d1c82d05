"""The Energy prices page."""
