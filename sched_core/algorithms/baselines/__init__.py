"""NSGA-II and the dispatching rules."""
