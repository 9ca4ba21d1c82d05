"""Working on one plan: moving, pinning, promising, and carrying it over to a new order list."""
