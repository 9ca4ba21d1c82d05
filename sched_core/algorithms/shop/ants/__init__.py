"""IACO+ on a shop. Its ants build whole plans, and its local search is the shop's annealer.

`pheromone` lies on arcs and on lines. In `departing`, an ant takes jobs out of a plan, and puts
each back where pheromone and cost draw it. `colony` leads the walks, `tied_colony` adds what tied
lines need, and `search` runs either.
"""
