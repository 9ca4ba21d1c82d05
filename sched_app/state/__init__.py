"""What the server and a visit hold."""
