"""A colony's pheromone at moments of its run, small enough to keep and to play back."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sched_core.algorithms.archive import row_at
from sched_core.algorithms.run import Run
from sched_core.model.arrays import Order
from sched_core.model.result import MOST_JOBS_WITH_PHEROMONE, Frame

# With three matrices, a run's frames take at most 20 × 3 × 100² bytes, or 600 kB.
FRAMES, MOST_CELLS_A_SIDE = 20, 100
MOST_POINTS = 200


class FrameRecorder:
    """Frames lie closer together at the start, when the pheromone changes most."""

    def __init__(
        self,
        run: Run,
        matrices: Mapping[str, NDArray[Any]],
        by_arcs: bool,
        jobs_of: Callable[[Order], Order] = lambda row: row,
    ) -> None:
        """`jobs_of` gives the jobs of an archive's row, in the order in which they are shown."""
        self._jobs_of = jobs_of
        self._run, self._matrices, self._by_arcs = run, matrices, by_arcs

    def record_if_due(self) -> None:
        run = self._run
        if len(run.frames) < FRAMES - 1 and run.progress >= (len(run.frames) / FRAMES) ** 2.5:
            with run.off_the_clock():
                self._record()

    def finish(self) -> None:
        run = self._run
        run.pheromones = dict(self._matrices)
        if run.frames and run.frames[-1].iterations == run.iterations:
            run.frames.pop()
        with run.off_the_clock():
            self._record()

    def _record(self) -> None:
        run, size = self._run, self._run.problem.size
        is_new = not run.frames or run.frames[-1].iterations < run.iterations
        if size > MOST_JOBS_WITH_PHEROMONE or not (run.has_front and is_new):
            return
        assert run.findings
        order = self._jobs_of(row_at(run.findings.archive, 0))
        # Of a large matrix, each block of cells is shown by its greatest.
        edges = np.arange(0, size, -(-size // MOST_CELLS_A_SIDE))
        cells, entropies = [], []
        for matrix in self._matrices.values():
            ordered = matrix[order if self._by_arcs else slice(None)][:, order]
            shares = ordered / ordered.sum(axis=1, keepdims=True)
            entropies.append(-(shares * np.log(shares)).sum(axis=1).mean() / np.log(max(size, 2)))
            pooled = np.maximum.reduceat(np.maximum.reduceat(shares, edges), edges, axis=1)
            cells.append(np.rint(255 * np.sqrt(pooled)).astype(np.uint8))
        points = run.points()
        points = points[np.unique(np.linspace(0, len(points) - 1, MOST_POINTS).astype(int))]
        convergence = float(np.clip(1 - np.mean(entropies), 0, 1))
        run.frames.append(
            Frame(run.seconds, run.iterations, points, convergence, np.array(cells), self._by_arcs)
        )
