"""What a study costs besides its searches."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.common import arguments, instance
from sched_core.algorithms.solve import compile_kernels
from sched_core.experiments.record import entry_for
from sched_core.experiments.study import Study
from sched_core.reports import study_tables
from sched_core.running.study_results import StudyResults
from sched_core.running.study_run import StudyRun
from sched_core.storage.study_store import StudyStore

ALGORITHMS = ("iaco", "aco", "nsga2", "auto")


def _study(
    folder: Path, problems: int, seeds: int, seconds: float | None, iterations: int | None
) -> Study:
    for name in ALGORITHMS:
        compile_kernels(name)
    instances = tuple(instance(folder, number) for number in range(1, problems + 1))
    entries = tuple(map(entry_for, ALGORITHMS[: 3 if iterations else 4]))
    return Study("benchmark", instances, entries, tuple(range(seeds)), seconds, iterations)


def _run(study: Study, home: Path, workers: int) -> tuple[StudyRun, float]:
    began = time.perf_counter()
    run = StudyRun(study, StudyStore(home / f"{workers}.sqlite"), workers=workers)
    run.start()
    run.wait()
    assert len(run.results().finished) == study.size, run.fault
    return run, time.perf_counter() - began


def workers(folder: Path, quick: bool) -> None:
    seeds = 1 if quick else 3
    for study in (_study(folder, 4, seeds, 0.3, None), _study(folder, 4, seeds, None, 100)):
        with TemporaryDirectory() as home:
            (alone, one), (_, two) = (_run(study, Path(home), count) for count in (1, 2))
            overhead = (one - alone.results().runs["seconds"].sum()) / study.size
        print(
            f"{study.describe()}: two workers are {one / two:.2f} times as fast as one; "
            f"{1000 * overhead:.1f} ms of overhead a run"
        )


def opening(folder: Path, quick: bool) -> None:
    """From the store to the page's first view: the ranking, its tests and three tables."""
    study = _study(folder, 30, 3 if quick else 30, 0.02, None)
    with TemporaryDirectory() as home:
        run, _ = _run(study, Path(home), 2)
        began = time.perf_counter()
        results = StudyResults.load(StudyStore(Path(home, "2.sqlite")), run.id)
        assert results
        study_tables.headline(results, "igd_plus")
        for measure in ("igd_plus", "sp", "gd"):
            study_tables.cell_texts(results, measure)
        print(f"a stored study of {study.size:,} runs opens in {time.perf_counter() - began:.2f} s")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (workers, opening)}
    given = arguments(__doc__, parts)
    for chosen in given.only:
        parts[chosen](given.folder, given.quick)
