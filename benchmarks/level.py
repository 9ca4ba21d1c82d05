"""Whether this checkout's search is level with another's: in fronts, speed and compile time."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from benchmarks.common import make_parser, parsed
from sched_core.metrics.indicators import Reference

CASES = Path(__file__).with_name("level_cases.py").resolve()
# With -c, the folder in which it runs comes first on the path, and not the folder of CASES.
RUN_CASES = f"import runpy; runpy.run_path({str(CASES)!r}, run_name='__main__')"


class Checkout:
    """A process that runs `level_cases` on one checkout's library."""

    def __init__(self, process: "subprocess.Popen[str]") -> None:
        self._process = process
        self.compile_seconds: dict[str, float] = self._answer()
        self.cases: dict[str, list[str]] = self._answer()

    def solve(self, group: str, name: str, limit: str, seed: int) -> Any:
        print(json.dumps([group, name, limit, seed]), file=self._process.stdin, flush=True)
        return self._answer()

    def _answer(self) -> Any:
        assert self._process.stdout
        if not (line := self._process.stdout.readline()):
            sys.exit("A checkout's process has ended; its error is above.")
        return json.loads(line)


@contextmanager
def opened(root: Path, folder: Path) -> Iterator[Checkout]:
    """With its own environment if it has one, and an empty kernel cache. It stays unchanged."""
    python = root / ".venv" / "bin" / "python"
    command = [str(python) if python.exists() else sys.executable, "-B", "-c", RUN_CASES]
    with (
        TemporaryDirectory() as cache,
        subprocess.Popen(
            [*command, str(folder.resolve())],
            cwd=root,
            env=os.environ | {"NUMBA_CACHE_DIR": cache},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        ) as process,
    ):
        yield Checkout(process)


class Outcome(NamedTuple):
    """Of one case. Hypervolumes are means over the seeds, against the union of all its fronts."""

    our_hypervolume: float
    their_hypervolume: float
    time_ratio: float  # For the same iterations: the median of ours over theirs.
    same_fronts: int  # After the same iterations.
    runs: int


def compare(ours: Checkout, theirs: Checkout, group: str, name: str, seeds: range) -> Outcome:
    def in_turn(limit: str) -> list[tuple[Any, Any]]:
        """They take turns at going first, so that a drift in the machine's speed hits both."""
        pairs = []
        for seed in seeds:
            turn = (ours, theirs) if seed % 2 else (theirs, ours)
            answers = {each: each.solve(group, name, limit, seed) for each in turn}
            pairs.append((answers[ours], answers[theirs]))
        return pairs

    counted = in_turn("iterations")
    fronts = [[np.array(each["points"]) for each in pair] for pair in in_turn("seconds")]
    reference = Reference([front for pair in fronts for front in pair])
    hypervolumes = np.mean(
        [list(map(reference.hypervolume_ratio, pair)) for pair in fronts], axis=0
    )
    return Outcome(
        our_hypervolume=hypervolumes[0],
        their_hypervolume=hypervolumes[1],
        time_ratio=float(np.median([our["seconds"] / their["seconds"] for our, their in counted])),
        same_fronts=sum(our["points"] == their["points"] for our, their in counted),
        runs=len(counted),
    )


def report(title: str, outcomes: list[Outcome]) -> None:
    ours = np.mean([each.our_hypervolume for each in outcomes])
    theirs = np.mean([each.their_hypervolume for each in outcomes])
    time_ratio = np.exp(np.mean([np.log(each.time_ratio) for each in outcomes]))
    same, runs = sum(each.same_fronts for each in outcomes), sum(each.runs for each in outcomes)
    print(
        f"{title:<30} hypervolume {ours:.4f} / {theirs:.4f} = {ours / theirs:.3f}   "
        f"time an iteration {time_ratio:.2f}   same fronts {same} of {runs}",
        flush=True,
    )


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--against", type=Path, required=True, help="the other checkout")
    given = parsed(parser)
    if not (given.against / "sched_core").is_dir():
        parser.error(f"{given.against} is no checkout: it has no folder sched_core.")
    seeds = range(1, 2 if given.quick else 4)
    print("Each ratio is this checkout's figure over the other's.", flush=True)
    with (
        opened(CASES.parents[1], given.folder) as ours,
        opened(given.against.resolve(), given.folder) as theirs,
    ):
        for name, seconds in ours.compile_seconds.items():
            other = theirs.compile_seconds[name]
            print(f"compiling {name:<20} {seconds:.1f} s / {other:.1f} s = {seconds / other:.2f}")
        for group, names in ours.cases.items():
            outcomes = []
            for name in names:
                outcomes.append(compare(ours, theirs, group, name, seeds))
                report(f"  {name}", outcomes[-1:])
            report(f"all {group}", outcomes)


if __name__ == "__main__":
    main()
