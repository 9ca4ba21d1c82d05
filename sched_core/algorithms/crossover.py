"""Linear order crossover."""

from sched_core.jit import shared_kernel
from sched_core.model.arrays import Order


@shared_kernel
def cross(mother: Order, father: Order, block: tuple[int, int], child: Order, taken: Order) -> None:
    """The mother's jobs in range(*block) stay where they are; the others keep the father's order.

    `taken` is scratch space, one cell a job.
    """
    first, stop = block
    for position in range(len(child)):
        taken[mother[position]] = first <= position < stop
        child[position] = mother[position]
    position = 0
    for job in father:
        if not taken[job]:
            if position == first:
                position = stop
            child[position] = job
            position += 1
