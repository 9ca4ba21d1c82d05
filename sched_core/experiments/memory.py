"""How much memory a search may take, known before it starts. It errs on the high side."""

from sched_core.algorithms.exact import subsets
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.experiments.record import Plan

# Bytes for each pair of jobs, for each state of the exact search, and for a job on a line.
PAIR_BYTES, STATE_BYTES, LINE_JOB_BYTES = 44, 48, 300
BASE_BYTES, THREAD_BYTES, PRICED_THREAD_BYTES = 20e6, 15e6, 100e6


def expected_bytes(plan: Plan) -> float:
    """Of all its algorithms, which run side by side."""
    jobs, total = len(plan.instance), 0.0
    is_priced = bool(plan.pricing and (plan.pricing.plans_starts or plan.pricing.may_wait))
    for entry in plan.entries:
        algorithm = ALGORITHMS[entry.algorithm]
        threads = plan.budget.threads if algorithm.searches_under_prices else 1
        total += BASE_BYTES + PAIR_BYTES * jobs**2 * (1.5 if is_priced else 1)
        total += threads * (PRICED_THREAD_BYTES if is_priced else THREAD_BYTES)
        sequences = getattr(entry.parameters, "ants", 0) + 2 * getattr(
            entry.parameters, "population", 0
        )
        total += 2 * jobs * sequences + LINE_JOB_BYTES * threads * jobs * len(plan.instance.lines)
        if (
            entry.algorithm in ("auto", "exact")
            and plan.instance.is_plain
            and jobs <= subsets.MOST_JOBS
        ):
            total += STATE_BYTES * jobs * 2**jobs
    return total
