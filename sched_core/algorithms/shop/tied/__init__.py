"""What the annealer on plans needs where the lines are tied together.

A plan is then also a list of turns. `rows` lays that out for the archive, and `state` holds the one
that is being annealed. A move is the shop's own, or one that `chain` aims at the jobs which make an
order late. `estimating` judges it on its lines alone, `relinking` makes it and takes it back, and
`retiming` works out what follows from it. `review` finds the chain anew. `trying` joins these up.
"""
