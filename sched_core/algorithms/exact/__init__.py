"""Proofs: the whole front of a small problem, and the least energy of any."""
