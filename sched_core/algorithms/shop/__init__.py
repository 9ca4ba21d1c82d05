"""The search for shops, and for any problem under prices."""
