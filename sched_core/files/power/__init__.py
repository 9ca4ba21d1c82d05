"""Files of a site's load and of its own generation."""
