"""Price files as markets export them, and tariffs."""
