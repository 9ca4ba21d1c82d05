"""The lanes chart as a board: which lanes and which days it shows."""
