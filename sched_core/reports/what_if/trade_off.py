"""A front of one point, in words: why there is no trade-off, and what would make one."""

from collections.abc import Mapping

from sched_core.algorithms.registry import ALGORITHMS
from sched_core.model.pricing import CHANGEOVERS
from sched_core.model.result import Result
from sched_core.model.schedule import Schedule
from sched_core.wording.time_objective import time_words


def describe_no_trade_off(results: Mapping[str, Result]) -> str:
    """For results in which one schedule is the best on both counts."""
    best = min((each.front[0] for each in results.values()), key=lambda s: (s.time_score, s.spent))
    if all(ALGORITHMS[result.algorithm].is_rule for result in results.values()):
        return "A rule gives one schedule, so it shows no trade-off. Run Auto to look for one."
    words = time_words(best.instance)
    return (
        f"There is no trade-off: no plan was found that lowers {best.objective.noun} by being "
        f"less {words.good}. {_what_would_make_one(best)}"
    )


def _what_would_make_one(best: Schedule) -> str:
    causes = []
    if not any(line.table.has_minutes for line in best.instance.all_lines):
        causes.append("changeovers that depend on the sequence")
    if best.instance.time_objective == "tardiness" and not best.late_jobs:
        causes.append("tighter due times")
    else:
        causes.append("a longer search")
    curve = best.pricing.minimised if best.pricing else None
    if best.objective != CHANGEOVERS and (not curve or len(set(curve.source.range)) == 1):
        causes.append("a re-plan under prices that change by the hour")
    return f"One could come with {', or '.join(causes)}."
