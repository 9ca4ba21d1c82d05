"""Timing a plan whose lines are tied together, by jobs that follow others or by shared resources.

`network` and `earliest` are plain Python, for `Schedule` and the pages. `timetable` has the one
compiled step that every search uses, on the arrays of `arrays`; `dispatching` builds on it.
"""
