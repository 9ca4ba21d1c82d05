"""Reading what ties lines together, and expanding it into the rules After and Needs."""
