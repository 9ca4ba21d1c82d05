"""How long a user waits: for a start, a command, a run and a page."""
