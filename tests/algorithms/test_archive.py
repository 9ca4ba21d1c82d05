import numba
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import sched_core as sc
from sched_core.algorithms.archive import make_archive, offer, points_of, rows_of
from sched_core.model.evaluation import make_problem
from tests.helpers import plain_front

PROBLEM = make_problem(sc.generate(2), sc.Machine())


@numba.njit
def offer_point(archive, twt, energy):
    offer(archive, float(twt), float(energy), np.array([twt, energy], np.uint16))


@given(st.lists(st.tuples(st.integers(0, 20), st.integers(0, 20)), min_size=1, max_size=60))
def test_it_keeps_the_non_dominated_points_with_their_sequences(points):
    archive = make_archive(PROBLEM, 30)
    for point in points:
        offer_point(archive, *point)
    expected = [list(point) for point in plain_front(points)]
    assert points_of(archive).tolist() == rows_of(archive).tolist() == expected


def test_a_full_archive_drops_the_point_that_adds_least():
    archive = make_archive(PROBLEM, 3)
    for point in [(0, 10), (1, 9), (10, 0), (4, 4)]:
        offer_point(archive, *point)
    assert rows_of(archive).tolist() == [[0, 10], [4, 4], [10, 0]]
