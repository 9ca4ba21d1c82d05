"""What the dashboard remembers between Streamlit's reruns of a page.

A visit is one Streamlit session: one browser tab, until it is reloaded. `server.py` holds what all
visits share. The other classes each belong to one visit, and a function named after the class
returns that visit's object. A `faults` field holds messages for the user, which a page shows.
"""
