"""Many runs at once: problems × algorithms × parameter grid × seeds, and what they show."""
