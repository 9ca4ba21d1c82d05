"""Series in JSON and XML, as tables."""
