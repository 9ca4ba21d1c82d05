"""Bytes, tables, numbers, dates and headers: all that the readers share."""
