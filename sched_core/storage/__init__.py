"""Keeping runs and studies: the stored format, the run file and the SQLite store."""
