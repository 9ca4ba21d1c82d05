"""When each value holds: zones, times of day and clock changes."""
