"""The reader of values over time, which prices and power share."""
