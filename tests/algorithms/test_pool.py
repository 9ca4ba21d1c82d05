import numpy as np
import pytest

from sched_core.algorithms.archive import Figures
from sched_core.algorithms.pool import admit, make_pool

UNLIKE = [(1, 1, 1, 1), (2, 2, 2, 2), (3, 3, 3, 3)]


def offer(pool, successors, twt, spent=0.0, breach=0.0, *, factors=(1.0, 1.0), distance=1):
    """A member's row is its successors here."""
    pool.child_successors[:] = successors
    figures = Figures(twt, spent, 0.0, breach)
    admit(pool, 0, *factors, pool.child_successors, figures, distance)


def filled(*figures, fills_worst_vacancy=False):
    empty = np.zeros(4, np.uint16)
    pool = make_pool(1, 3, empty, empty, fills_worst_vacancy=fills_worst_vacancy)
    for successors, own in zip(UNLIKE, figures, strict=True):
        offer(pool, successors, *own)
    return pool


def members(pool):
    """The first cell of each row; None for a vacant place."""
    pairs = zip(pool.rows[0], pool.figures[0], strict=True)
    return [None if figures["breach"] == np.inf else row[0] for row, figures in pairs]


@pytest.mark.parametrize(
    ("factors", "expected"), [((1, 0.1), [9, 2, 3]), ((0.1, 1), [1, 2, 9])], ids=["twt", "spent"]
)
def test_an_unlike_child_replaces_the_worst_by_the_group_s_trade_off(factors, expected):
    pool = filled((30, 10), (20, 20), (10, 30))
    offer(pool, (9, 9, 9, 9), 40, 40, factors=factors)
    assert members(pool) == [1, 2, 3]
    offer(pool, (9, 9, 9, 9), 25, 25, factors=factors)
    assert members(pool) == expected


def test_a_breach_outweighs_any_cost():
    pool = filled((50, 0), (1, 0, 0.5), (60, 0))
    offer(pool, (9, 9, 9, 9), 1000)
    assert members(pool) == [1, 9, 3]


def test_a_child_competes_only_with_the_members_near_it():
    pool = filled((10,), (20,), (30,))
    offer(pool, (9, 1, 1, 1), 15)
    assert members(pool) == [1, 2, 3]
    offer(pool, (9, 1, 1, 1), 5)
    assert members(pool) == [9, 2, 3]


@pytest.mark.parametrize(("fills_worst", "expected"), [(False, [9, None, 0]), (True, [None, 9, 0])])
def test_displaced_members_leave_vacancies_that_are_filled_first(fills_worst, expected):
    pool = filled((10,), (20,), (30,), fills_worst_vacancy=fills_worst)
    offer(pool, (0, 1, 2, 3), 5, distance=3)
    assert members(pool) == [None, None, 0]
    offer(pool, (9, 9, 9, 9), 1000)
    assert members(pool) == expected
