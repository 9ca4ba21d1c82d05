"""Whether algorithms differ: Friedman's test, and paired Wilcoxon tests with Holm's correction."""

from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from sched_core.metrics.indicators import Indicator
from sched_core.model.arrays import Floats
from sched_core.plurals import counted

LEVEL = 0.05
FEWEST_FOR_FRIEDMAN = 5
MOST_FOR_EXACT = 300  # Pairs. The exact distribution takes O(n³).


class Blocks(NamedTuple):
    values: pd.DataFrame  # A column for each algorithm.
    unit: str  # What a row is: "problem" or "run".


class Pair(NamedTuple):
    better: str
    worse: str
    wins: int
    losses: int
    blocks: int
    p: float  # After Holm's correction.
    finding: str  # "better", "no clear difference" or "too few runs to tell"
    sentence: str


class Verdicts(NamedTuple):
    unit: str  # Of the pairs' blocks.
    ranks: pd.Series  # On average, the best first; empty without a complete block.
    friedman_p: float | None
    overall: str
    pairs: list[Pair]


def holm(p_values: Floats) -> Floats:
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return adjusted.clip(max=1)


def wilcoxon_p(differences: Floats) -> float:
    """The two-sided signed-rank test, without the zeros, and exact whether or not ranks tie.

    scipy's own choice of method changes at the first tie, which can turn a verdict.
    """
    differences = differences[differences != 0]
    if len(differences) > MOST_FOR_EXACT:
        return float(scipy.stats.wilcoxon(differences, method="asymptotic").pvalue)
    ranks = np.rint(2 * scipy.stats.rankdata(np.abs(differences))).astype(int)  # Ties are halves.
    smaller = min(ranks[differences > 0].sum(), ranks[differences < 0].sum())
    chances = np.zeros(smaller + 1)  # Of each sum of ranks, were all signs tossed.
    chances[0] = 1
    for rank in ranks:
        chances[rank:] += chances[:-rank]
        chances /= 2
    return min(1.0, 2 * float(chances.sum()))


def is_enough(blocks: int, algorithms: int) -> bool:
    """Whether winning every block would count as significant, after the correction."""
    return 2.0 ** (1 - blocks) * max(comb(algorithms, 2), 1) <= LEVEL


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def compare(for_ranks: Blocks, for_pairs: Blocks, indicator: Indicator) -> Verdicts:
    """Each test leaves out the rows that it lacks."""
    sign, (blocks, unit) = -1 if indicator.higher_is_better else 1, for_pairs
    complete, losses = (sign * for_ranks.values).round(10).dropna(), (sign * blocks).round(10)
    ranks = complete.rank(axis=1).mean().dropna().sort_values(kind="stable")
    friedman_p, overall = _friedman(complete, for_ranks.unit, indicator.title)
    names = list(combinations(ranks.index if len(ranks) else losses.columns, 2))
    columns = {name: values.to_numpy() for name, values in losses.items()}
    differences = [(d := (columns[b] - columns[a]).round(9))[~np.isnan(d)] for a, b in names]
    raw = list(map(wilcoxon_p, differences))
    pairs = [
        _pair(pair, each, p, is_enough(len(each), blocks.shape[1]), unit, indicator.title)
        for pair, each, p in zip(names, differences, holm(np.array(raw, float)), strict=True)
    ]
    return Verdicts(unit, ranks, friedman_p, overall, pairs)


def _friedman(complete: pd.DataFrame, unit: str, title: str) -> tuple[float | None, str]:
    count, algorithms = complete.shape
    if algorithms < 3:
        return None, "Friedman's test needs three algorithms."
    if count < FEWEST_FOR_FRIEDMAN:
        return (
            None,
            f"Too few runs to tell by Friedman's test: it has {count} of the {FEWEST_FOR_FRIEDMAN} "
            "needed.",
        )
    is_tied = (complete.nunique(axis=1) == 1).all()
    p = 1.0 if is_tied else float(scipy.stats.friedmanchisquare(*complete.to_numpy().T).pvalue)
    finding = "The algorithms differ" if p <= LEVEL else "There is no clear difference"
    return p, f"{finding} in {title} over {count:,} {unit}s (Friedman, {p_text(p)})."


def _pair(
    names: tuple[str, str], gains: Floats, p: float, enough: bool, unit: str, title: str
) -> Pair:
    # The side that the test favours is the one with the greater sum of ranks.
    is_reversed = (
        gains.any()
        and np.sign(gains[gains != 0]) @ scipy.stats.rankdata(abs(gains[gains != 0])) < 0
    )
    (better, worse), gains = (names[::-1], -gains) if is_reversed else (names, gains)
    wins, losses, count = int((gains > 0).sum()), int((gains < 0).sum()), len(gains)
    tally = f"ahead in {wins:,} and behind in {losses:,} of {counted(count, unit)}"
    if p <= LEVEL:
        finding, sentence = "better", f"{better} beats {worse} in {title}: {tally} ({p_text(p)})."
    elif enough:
        finding = "no clear difference"
        sentence = f"{better} and {worse}: {finding} in {title} ({better} is {tally}, {p_text(p)})."
    else:
        finding = "too few runs to tell"
        sentence = f"{better} and {worse}: {finding} ({better} is {tally}). Add seeds or problems."
    return Pair(better, worse, wins, losses, count, float(p), finding, sentence)
