"""`auto` on the paper's problem: annealing, with proofs where they fit."""
