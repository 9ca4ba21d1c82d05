"""When each price holds: zones, times of day and clock changes."""
