"""The work after a priced search, and the time to keep back for it.

Annealing leaves waits that save nothing, so each plan is tidied: timed anew at the least cost at
which no job is later. After that, every plan of the front is read as a `Schedule`.
"""

from collections.abc import Callable

from sched_core.algorithms.archive import row_at, rows_of
from sched_core.algorithms.clock import Stopwatch
from sched_core.algorithms.run import Run, best_of
from sched_core.algorithms.shop.plans import PlanFindings
from sched_core.model.arrays import Order

# The most of a time budget that is kept back. Reading counts only with several lines.
TIDYING_SHARE, READING_SHARE = 0.12, 0.2
LEAST_LATE_PLANS = 3  # These are finished even when the time is up.


class Finisher:
    """It tidies and reads one plan on trial, to learn how long that takes."""

    def __init__(
        self, run: Run, plans: PlanFindings, tidy: Callable[[Order], None], other_schedules: int
    ) -> None:
        """`tidy` changes a plan in place. `other_schedules` are read at the end too,
        besides those of the archive."""
        self._run, self._plans, self._tidy = run, plans, tidy
        self._other_schedules = other_schedules
        assert plans.closest is not None
        tidying = Stopwatch()
        self._tidy(plans.closest.copy())
        self._seconds_to_tidy = tidying.seconds
        reading = Stopwatch()
        if run.has_front:
            best_of([plans.schedule_of(row_at(plans.archive, 0))])  # That works out its figures.
        self._seconds_to_read = reading.seconds

    def seconds_needed(self) -> float:
        """For the archive as it is now."""
        count, budget = int(self._plans.archive.size[0]), self._run.budget.seconds or 0
        return min(self._seconds_to_tidy * count, TIDYING_SHARE * budget) + self._to_read(count)

    def tidy_archive(self) -> None:
        """From the least-late plan on, while there is time."""
        archive = self._plans.archive
        rows = rows_of(archive)
        archive.size[0] = 0  # Or a plan would keep out its tidied self, which is often no cheaper.
        for index, plan in enumerate(rows):
            if index < LEAST_LATE_PLANS or self._run.seconds_left > self._to_read(len(rows)):
                self._tidy(plan)
            self._plans.offer(plan)

    def _to_read(self, count: int) -> float:
        if not self._run.instance.has_lines:
            return 0.0
        most = READING_SHARE * (self._run.budget.seconds or 0)
        return min(self._seconds_to_read * (count + self._other_schedules), most)
