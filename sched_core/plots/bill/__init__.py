"""The bill: a front re-priced, where the choice changes, and the load at the meter."""
