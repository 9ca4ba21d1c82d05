"""A thread's processor time, also where the system counts it in coarse ticks."""

import time

COARSEST_TICK = 1 / 64  # Windows adds to `thread_time` only this often: 15.6 ms.


class Stopwatch:
    """The processor time that the calling thread has used since this was made.

    On a coarse clock, short work would measure either nothing or a whole tick. The wall clock is
    fine everywhere, and a thread cannot have used more than has passed on it, so it stands in
    until the first tick and caps the reading afterwards.
    """

    def __init__(self) -> None:
        self._wall_began, self._thread_began = time.perf_counter(), time.thread_time()

    @property
    def seconds(self) -> float:
        used = time.thread_time() - self._thread_began
        return min(used or COARSEST_TICK, time.perf_counter() - self._wall_began)
