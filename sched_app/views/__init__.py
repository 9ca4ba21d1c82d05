"""A folder for each page, named as its route is."""
