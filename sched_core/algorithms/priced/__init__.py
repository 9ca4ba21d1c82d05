"""A run under prices, on one machine or in a shop. `replan` leads it, and is the place to begin."""
