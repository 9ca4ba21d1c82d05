"""Doubts about stages, shared resources, and what a plan leaves out."""
