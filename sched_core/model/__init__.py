"""The problem, its schedules and how they are scored."""
