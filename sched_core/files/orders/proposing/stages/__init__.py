"""Proposing the columns and tables of a plant with stages or shared resources."""
