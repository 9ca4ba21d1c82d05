"""`auto` on the paper's problem: annealing, with proofs where they fit.

`search` leads the run, and `workers` chooses each thread's settings. A thread runs `breeding`, or
on long sequences `windows`. Both call `annealing`, whose moves `proposals` and `campaigns` draw.
"""
