import pytest

import sched_core as sc
from sched_core.files.examples import EXAMPLES


def test_it_follows_the_recipe():
    instance = sc.generate(1000, tightness=0.7, due_range=0.25, setup_severity=0.5)
    makespan = 1000 * (100 + 0.3 * 50)
    mean_due = 0.3 * makespan
    assert (instance.minutes.min(), instance.minutes.max()) == (50, 150)
    assert (instance.weights.min(), instance.weights.max()) == (0, 10)
    assert instance.setups.max() == 100
    assert instance.due.min() == pytest.approx(0.75 * mean_due, rel=0.01)
    assert instance.due.max() == pytest.approx(mean_due + 0.25 * (makespan - mean_due), rel=0.01)
    assert (instance.due <= mean_due).mean() == pytest.approx(0.7, abs=0.05)


def test_the_seed_decides():
    assert sc.generate(9, seed=3) == sc.generate(9, seed=3) != sc.generate(9, seed=4)


def test_the_examples_are_readable():
    assert sorted(len(sc.read(e.path, **e.sides)) for e in EXAMPLES.values()) == [
        12,
        40,
        40,
        48,
        54,
        60,
        150,
    ]
