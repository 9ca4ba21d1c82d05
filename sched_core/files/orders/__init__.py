"""A planner's job lists and changeovers."""
