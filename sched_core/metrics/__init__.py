"""Measures of fronts and schedules."""
