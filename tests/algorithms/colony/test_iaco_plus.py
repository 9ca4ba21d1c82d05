import numpy as np
import pytest

import sched_core as sc
from sched_core.algorithms.colony.frames import FRAMES
from sched_core.algorithms.colony.iaco_plus import IacoPlusParameters

PROBLEM = sc.generate(40)
CHANGES = {"alpha": 0, "beta": 4, "rho": 0.9, "q0": 0, "r": 1} | {
    name: False
    for name, setting in IacoPlusParameters.described().items()
    if setting.default is True
}


def run(**changes):
    return sc.solve(PROBLEM, "iaco-plus", **{"iterations": 8} | changes)


@pytest.mark.parametrize("name", CHANGES)
def test_every_parameter_and_addition_changes_the_search(name):
    assert run(**{name: CHANGES[name]}).points.tolist() != run().points.tolist()


def test_it_finds_the_exact_front_of_a_small_problem():
    small = sc.generate(9)
    assert (
        sc.solve(small, "iaco-plus", iterations=150).points.tolist()
        == sc.solve(small, "exact").points.tolist()
    )


def test_the_frames_are_small_and_show_the_colony_converging():
    frames = sc.solve(sc.generate(230), "iaco-plus", iterations=25).frames
    assert 2 <= len(frames) <= FRAMES and sum(each.cells.nbytes for each in frames) <= 600_000
    assert (np.diff([each.iterations for each in frames]) > 0).all()
    assert 0 <= frames[0].convergence < frames[-1].convergence <= 1
