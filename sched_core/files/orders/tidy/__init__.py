"""From tables and a complete recipe to a problem. Nothing here guesses."""
