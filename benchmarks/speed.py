"""How fast the searches are. Run it on a computer that does nothing else."""

import resource
import time
import tracemalloc
from pathlib import Path
from tempfile import TemporaryDirectory

import sched_core as sc
from benchmarks import peers
from benchmarks.common import arguments, instance
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.solve import compile_kernels
from sched_core.files.orders.problem_tables import (
    job_table,
    sides_of,
    table_csv,
)
from sched_core.metrics.indicators import coverage


def nsga2(folder: Path, quick: bool) -> None:
    for number in [1] if quick else [1, 41, 81]:
        problem = instance(folder, number)
        theirs, evaluations, seconds = peers.pymoo_nsga2(problem, ("n_eval", 30_000))
        ours = sc.solve(problem, "nsga2", iterations=evaluations // 100)
        rate, their_rate = ours.evaluations / ours.seconds, evaluations / seconds
        print(
            f"nsga2 on {problem.name}: {rate:,.0f} schedules/s, {rate / their_rate:.0f} times "
            f"pymoo's {their_rate:,.0f}; at {evaluations:,} evaluations we cover "
            f"{coverage(ours.points, theirs):.0%} of its front, and it "
            f"{coverage(theirs, ours.points):.0%} of ours"
        )


def iaco(folder: Path, quick: bool) -> None:
    for number in [1] if quick else [1, 41, 81]:
        result = sc.solve(instance(folder, number), "iaco", iterations=200, ants=30, r=4)
        print(f"iaco on wt_sds_{number}, 30 ants, 200 iterations, r = 4: {result.seconds:.2f} s")


def threads(folder: Path, quick: bool) -> None:
    problem, rates = instance(folder, 1), []
    compile_kernels("auto")
    for count in (1, 2):
        began = time.perf_counter()
        result = sc.solve(problem, seconds=1 if quick else 5, threads=count)
        rates.append(result.evaluations / (time.perf_counter() - began))
    print(f"auto: {rates[0]:,.0f} moves/s; two threads give {rates[1] / rates[0]:.2f} times that")


def exact(_: Path, quick: bool) -> None:
    for jobs in [15] if quick else [15, 20]:
        results = [
            sc.solve(sc.generate(jobs, tightness=tightness, setup_severity=severity), "exact")
            for tightness in (0.3, 0.6, 0.9)
            for severity in (0.25, 0.75)
        ]
        proven = sum(result.proof.whole_front for result in results)
        longest = max(result.seconds for result in results)
        print(f"exact, {jobs} jobs: {proven} of 6 proven, in at most {longest:.2f} s; {_memory()}")


def large(_: Path, quick: bool) -> None:
    names = [name for name in ALGORITHMS if name != "exact"]
    for jobs, seconds in [(600, 1)] if quick else [(600, 1), (2000, 1), (600, 5), (2000, 5)]:
        problem, ends, longest = sc.generate(jobs), {}, 0.0
        for name in names:
            compile_kernels(name)
            began = time.perf_counter()
            ends[name] = sc.solve(problem, name, seconds=seconds).points.min(axis=0)
            longest = max(longest, time.perf_counter() - began)
        twt, kwh = ends.pop("auto")
        other_twt, other_kwh = (min(end[axis] for end in ends.values()) for axis in (0, 1))
        print(
            f"{jobs} jobs, {seconds} s: longest run {longest:.2f} s; auto's ends TWT {twt:,.0f} "
            f"and {kwh:.2f} kWh, the best other's {other_twt:,.0f} and {other_kwh:.2f}; {_memory()}"
        )


def reading(_: Path, quick: bool) -> None:
    with TemporaryDirectory() as folder:
        for jobs in [600] if quick else [600, 1200]:
            problem, path = sc.generate(jobs), Path(folder, "problem")
            sc.write_cicirello(problem, path)
            _time_reading(f"{jobs} jobs in Cicirello's format", path, None)
            if changeovers := sides_of(problem).get("setups"):
                path.write_bytes(table_csv(job_table(problem)))
                path.with_name("setups").write_bytes(table_csv(changeovers))
                _time_reading(f"{jobs} jobs as CSV with a square", path, path.with_name("setups"))


def _time_reading(title: str, path: Path, setups: Path | None) -> None:
    began = time.perf_counter()
    sc.read(path, setups)
    seconds = time.perf_counter() - began
    tracemalloc.start()
    sc.read(path, setups)
    print(f"reading {title}: {seconds:.2f} s, {tracemalloc.get_traced_memory()[1] / 2**20:.0f} MB")
    tracemalloc.stop()


def _memory() -> str:
    return f"peak memory so far {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"


if __name__ == "__main__":
    parts = {part.__name__: part for part in (iaco, threads, large, exact, nsga2, reading)}
    given = arguments(__doc__, parts)
    for chosen in given.only:
        parts[chosen](given.folder, given.quick)
