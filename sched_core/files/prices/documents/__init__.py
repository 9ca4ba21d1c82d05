"""Prices in JSON and XML, as tables."""
