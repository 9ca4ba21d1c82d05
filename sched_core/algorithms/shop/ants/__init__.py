"""IACO+ on a shop. Its ants build whole plans, and its local search is the shop's annealer.

`pheromone` lies on arcs and on lines, and draws the jobs that an ant puts back in `shop.departing`.
`colony` leads the walks, `tied_colony` adds what tied lines need, and `search` runs either.
"""
