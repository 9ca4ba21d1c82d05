"""Filling in what a recipe leaves open. Every guess of the reader is made here."""
