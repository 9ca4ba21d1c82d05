"""Running several searches in the background."""
