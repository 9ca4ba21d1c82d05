"""The annealer on whole plans: `auto` and `exact` on a shop. `priced` builds on it.

Read it from the inside out. `plans` lays a plan out as a row, and `current_plan` holds the one that
is being annealed. `proposals` and `waits` draw moves, `moves` costs and makes them, and `annealing`
decides on them. A `searcher` sets up one anneal after another, towards `goals` and from the plans
that `breeding` gives it by crossing or by `departing`. `search` runs a searcher on each thread.
"""
