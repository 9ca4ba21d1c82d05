"""Which column of a planner's table is which."""
