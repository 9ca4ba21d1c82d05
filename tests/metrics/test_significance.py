import itertools

import numpy as np
import pandas as pd
import pytest
import scipy
from scipy import stats

from sched_core.metrics import significance
from sched_core.metrics.indicators import INDICATORS
from sched_core.metrics.significance import Blocks, holm, wilcoxon_p

GD, COVERAGE = INDICATORS["gd"], INDICATORS["coverage"]
NOISE = np.random.default_rng(1).normal(size=(12, 3))
BLOCKS = pd.DataFrame(NOISE + np.array([9, 0, 9]), columns=list("abc"))


def compare(values, unit, indicator):
    return significance.compare(Blocks(values, unit), Blocks(values, unit), indicator)


def test_holm():
    assert holm(np.array([0.04, 0.01, 0.03, 0.6])) == pytest.approx([0.09, 0.04, 0.09, 0.6])


def test_a_clear_winner_and_two_that_are_alike():
    verdicts = compare(BLOCKS, "problem", GD)
    assert (verdicts.ranks.index[0], verdicts.ranks.iloc[0]) == ("b", 1)
    assert verdicts.friedman_p == pytest.approx(
        stats.friedmanchisquare(*BLOCKS.to_numpy().T).pvalue
    )
    assert [pair.finding for pair in verdicts.pairs] == ["better", "better", "no clear difference"]
    assert verdicts.pairs[0].p == pytest.approx(3 * 2 / 2**12)
    assert verdicts.pairs[0].sentence.startswith("b beats")
    assert compare(BLOCKS, "problem", COVERAGE).ranks.index[-1] == "b"


def test_too_few_runs_ties_and_undefined_values():
    few = compare(BLOCKS[:4], "run", GD)
    assert {pair.finding for pair in few.pairs} == {"too few runs to tell"}
    assert few.overall.startswith("Too few runs to tell")
    tied = compare(BLOCKS * 0, "run", GD)
    assert (tied.friedman_p, {pair.finding for pair in tied.pairs}) == (1, {"no clear difference"})
    holed = compare(BLOCKS.assign(c=np.nan), "run", GD)
    assert [pair.finding for pair in holed.pairs] == ["better", *["too few runs to tell"] * 2]


@pytest.mark.parametrize("seed", range(6))
def test_wilcoxon_is_exact_with_and_without_ties(seed):
    random = np.random.default_rng(seed)
    differences = random.integers(-4, 9, 15) if seed % 2 else random.normal(0.5, 1, 15)
    kept = differences[differences != 0]
    ranks = scipy.stats.rankdata(abs(kept))
    sums = np.array(list(itertools.product([0, 1], repeat=len(kept)))) @ ranks
    seen = ranks[kept > 0].sum()
    assert wilcoxon_p(differences) == pytest.approx(
        min(1, 2 * min((sums <= seen).mean(), (sums >= seen).mean()))
    )
    assert wilcoxon_p(np.zeros(3)) == 1
