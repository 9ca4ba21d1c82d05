"""One pass of coordinate search over the colonies' parameters, away from instances 1 to 10."""

from dataclasses import asdict
from typing import Any

import numpy as np

import sched_core as sc
from benchmarks.common import arguments, instance
from sched_core.algorithms.registry import ALGORITHMS

CHOICES: dict[str, list[float]] = {
    "beta": [0.5, 1, 2, 4],
    "q0": [0.3, 0.6, 0.9],
    "q": [0.01, 0.1, 1],
    "rho": [0.005, 0.02, 0.1],
    "alpha": [1, 2],
    "r": [4, 15, 59],
}


def main() -> None:
    options = arguments(__doc__)
    numbers = [11] if options.quick else [11, 21, 41, 71, 101]
    problems = [instance(options.folder, number) for number in numbers]

    def score(algorithm: str, parameters: dict[str, Any]) -> float:
        """The geometric mean of IGD+."""
        tables = [
            sc.indicators({"": sc.solve(problem, algorithm, seconds=0.5, **parameters)})
            for problem in problems
        ]
        return float(np.exp(np.mean([np.log(table["igd_plus"].iloc[0]) for table in tables])))

    for algorithm in ("iaco", "aco"):
        best = asdict(ALGORITHMS[algorithm].parameters())
        for name in (name for name in CHOICES if name in best):
            scores = {value: score(algorithm, best | {name: value}) for value in CHOICES[name]}
            best[name] = min(scores, key=scores.__getitem__)
            print(algorithm, name, {value: round(igd, 3) for value, igd in scores.items()})
        print(algorithm, best, flush=True)


if __name__ == "__main__":
    main()
