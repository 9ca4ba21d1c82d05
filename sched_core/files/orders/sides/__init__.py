"""The tables beside a job list: changeovers, their energy, lines and products."""
