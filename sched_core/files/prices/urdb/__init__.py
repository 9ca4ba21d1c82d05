"""Tariffs of OpenEI's Utility Rate Database (URDB), as JSON."""
