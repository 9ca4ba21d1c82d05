"""Values in words, for every layer that speaks to a user."""
