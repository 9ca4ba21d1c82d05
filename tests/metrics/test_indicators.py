import math

import numpy as np
import pandas as pd
import pytest

import sched_core as sc
from sched_core.files.cells.export import csv_bytes
from sched_core.metrics import indicators as metrics
from sched_core.metrics.choice import choose, options_of
from sched_core.metrics.tables import best_cells, summary
from sched_core.wording.amounts import change

REFERENCE = np.array([[0, 1.0], [0.5, 0.5], [1, 0]])


def test_worked_values():
    front = np.array([[0, 1.3], [0.5, 0.9], [2, 0]])
    assert metrics.spacing(front) == pytest.approx(np.std([0.9, 0.9, 2.4], ddof=1))
    assert math.isnan(metrics.spacing(front[:1]))
    assert metrics.Reference([REFERENCE]).gd(front) == pytest.approx(math.sqrt(1.25) / 3)
    assert metrics.Reference([REFERENCE * 7]).hypervolume_ratio(front * 7) == pytest.approx(
        0.12 / 0.46
    )
    assert metrics.Reference([REFERENCE]).hypervolume_ratio(front + 5) == 0
    assert metrics.coverage(REFERENCE[:2], front) == pytest.approx(2 / 3)
    assert metrics.coverage(front, front) == 1


@pytest.fixture(scope="module")
def results():
    return {name: sc.solve(sc.generate(9), name) for name in ("exact", "as-listed")}


def test_the_true_front_scores_best(results):
    table = summary(results)
    best, listed = results["exact"].points, results["as-listed"].points
    lag = np.maximum(listed - best, 0) / np.ptp(best, axis=0)
    assert table.loc["as-listed", "igd_plus"] == pytest.approx(np.linalg.norm(lag, axis=1).mean())
    assert table.loc["exact", ["hypervolume_ratio", "igd_plus", "gd"]].tolist() == [1, 0, 0]
    assert best_cells(table).sum(axis=1).tolist() == [7, 0]


def test_a_one_point_reference_does_not_divide_by_zero():
    row = sc.indicators({"one": sc.solve(sc.Instance([sc.Job("a", 1, 5)]), "edd")}).iloc[0]
    assert (row["hypervolume_ratio"], row["igd_plus"], row["gd"]) == (1, 0, 0)


def test_different_problems_are_not_compared(results):
    with pytest.raises(sc.InputError, match="one instance, machine and objective"):
        sc.indicators(results | {"other": sc.solve(sc.generate(4), "edd")})


def test_the_weight_walks_the_front_from_end_to_end(results):
    walk = [choose(options_of(results), weight / 20) for weight in range(21)]
    assert walk == sorted(walk)
    assert (walk[0], walk[-1]) == (0, len(results["exact"].front) - 1)
    assert 0 < walk[10] < walk[-1]


def test_changes_are_not_rounded_into_false_claims():
    pairs = [(5, 5), (50, 100), (4, 1000), (1001, 1000), (1, 0)]
    expected = ["the same", "50 % less", "99.6 % less", "0.1 % more", "more"]
    assert [change(*pair) for pair in pairs] == expected


def test_csv_keeps_names_from_becoming_formulas():
    data = csv_bytes(pd.DataFrame({"job": ["=1+1", "ä"], "due": [-1, 2]}))
    assert data.decode("utf-8-sig").split() == ["job,due", "'=1+1,-1", "ä,2"]
