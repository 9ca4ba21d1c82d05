"""The first phase of a run under prices: the algorithm's search without them."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from sched_core.algorithms.algorithm import Algorithm
from sched_core.algorithms.archive import offer_order
from sched_core.algorithms.failure import check_front
from sched_core.algorithms.priced.capped import search_within_cap
from sched_core.algorithms.run import Run
from sched_core.model.pricing import pricing_for
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import cap_of

SECOND_TRY_SHARE = 0.8  # Of the time left, if the first try found no plan that keeps the rules.


def search_blind(run: Run, algorithm: Algorithm, settings: Any) -> None:
    """For an objective that does not depend on the clock."""
    if cap_of(run.pricing) is None:
        algorithm.run(run, settings)
    else:
        search_within_cap(run, algorithm, settings)


def blind_front(
    run: Run,
    objective: str,
    share: float,
    algorithm: Algorithm,
    settings: Any,
    show: Callable[[tuple[Schedule, ...]], None],
    known: Iterable[Schedule] = (),
) -> tuple[Schedule, ...]:
    """On a share of the run's budget, and under its cap. `show` gets the front as it grows."""
    pricing = pricing_for(objective)
    if run.pricing and cap_of(run.pricing) is not None:
        pricing = replace(run.pricing, objective=objective, finish_by=None)

    def front_of(part: Run) -> tuple[Schedule, ...]:
        return tuple(each.under(run.machine, run.pricing) for each in part.front_with_start())

    def search_part(share: float) -> Run:
        with run.part(pricing, share, lambda part: show(front_of(part))) as part:
            for each in known:
                offer_order(part.archive, part.problem, each.order.astype(np.uint16))
            search_blind(part, algorithm, settings)
        return part

    part = search_part(share)
    # Prices are of no use until some plan keeps the rules, so that may take most of the time.
    may_find_one = algorithm.shop_search and not part.proof.whole_front
    if not part.has_front and may_find_one and run.budget.seconds:
        part = search_part(SECOND_TRY_SHARE * run.seconds_left / run.budget.seconds)
    check_front(part)
    return front_of(part)
