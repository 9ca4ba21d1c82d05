"""A search that finds no plan which keeps the rules."""

from sched_core.algorithms.run import Run
from sched_core.errors import InputError
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import describe_breaches

MOST_NAMED = 8


class NoValidPlanError(InputError):
    """`closest` is the plan that came nearest, with its `breaches`."""

    closest: Schedule

    @classmethod
    def with_closest(cls, message: str, closest: Schedule) -> "NoValidPlanError":
        error = cls(message)
        error.closest = closest
        return error


def check_front(run: Run) -> None:
    if run.has_front or run.valid_starts:
        return
    assert run.findings and run.findings.closest is not None
    closest = run.findings.schedule_of(run.findings.closest)
    if run.proof.whole_front:
        found = "It is impossible to keep all the rules: every plan was tried."
        advice = "Relax"
    else:
        found = "No plan was found that keeps all the rules."
        advice = "Search for longer with auto, or relax"
    texts = describe_breaches(closest)
    more = f"; and {len(texts) - MOST_NAMED:,} more" if len(texts) > MOST_NAMED else ""
    raise NoValidPlanError.with_closest(
        f"{found} In the closest, {'; '.join(texts[:MOST_NAMED])}{more}. {advice} these rules.",
        closest,
    )
