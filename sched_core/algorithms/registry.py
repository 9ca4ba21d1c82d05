"""The list of algorithms. Widgets, flags, colours and help are all made from it."""

from sched_core.algorithms.algorithm import Algorithm
from sched_core.algorithms.auto import search as auto
from sched_core.algorithms.auto import to_the_end
from sched_core.algorithms.baselines import nsga2, rules
from sched_core.algorithms.colony import aco, iaco, iaco_plus
from sched_core.algorithms.exact import subsets
from sched_core.algorithms.shop import search as shop
from sched_core.algorithms.shop.ants import search as ants
from sched_core.errors import InputError
from sched_core.model.instance import Instance


def _most_for_exact(instance: Instance) -> int:
    return subsets.MOST_JOBS if instance.is_plain else shop.most_enumerated(instance)


_ALL = [
    Algorithm(
        "auto", "Auto", "Our strongest search; exact where that fits the budget.",
        auto.search, "#009E73", "circle", auto.AutoParameters, toys=auto.TOYS,
        searches_under_prices=True, shop_search=shop.search,
    ),
    Algorithm(
        "iaco", "IACO", "The paper's ant colony, with two pheromone matrices and local search.",
        iaco.search, "#0072B2", "diamond", iaco.IacoParameters,
    ),
    Algorithm(
        "iaco-plus", "IACO+", "Our colony: pheromone on arcs, guided ants, stronger local search.",
        iaco_plus.search, "#7B3FE4", "pentagon", iaco_plus.IacoPlusParameters,
        shop_search=ants.search,
    ),
    Algorithm(
        "aco", "ACO", "The traditional ant colony: one matrix and no local search.",
        aco.search, "#E69F00", "square", aco.AcoParameters,
    ),
    Algorithm(
        "nsga2", "NSGA-II", "The standard genetic algorithm for two objectives.",
        nsga2.search, "#CC79A7", "triangle-up", nsga2.Nsga2Parameters,
    ),
    Algorithm(
        "exact", "Exact",
        f"The true front, with proof: up to {subsets.MOST_JOBS} jobs, or about 10 in a shop.",
        to_the_end.search, "#D55E00", "star", runs_to_end=True, most_jobs=_most_for_exact,
        shop_search=shop.search_to_the_end,
    ),
    Algorithm(
        "edd", "EDD", "A rule: the earliest due time first.",
        rules.search_by(rules.earliest_due_date), "#56B4E9", "cross", is_rule=True,
    ),
    Algorithm(
        "wspt", "WSPT", "A rule: the most weight a minute first.",
        rules.search_by(rules.weighted_shortest_first), "#A09A2B", "x", is_rule=True,
    ),
    Algorithm(
        "atcs", "ATCS", "A rule that weighs urgency, weight and setup time.",
        rules.search_by(rules.apparent_tardiness_cost), "#A0785A", "triangle-down", is_rule=True,
    ),
    Algorithm(
        "as-listed", "As listed", "The jobs in the order of the file.",
        rules.search_by(rules.as_listed), "#8A8A8A", "hexagon", is_rule=True,
    ),
]  # fmt: skip
ALGORITHMS = {algorithm.name: algorithm for algorithm in _ALL}


def find_algorithm(name: str) -> Algorithm:
    if name not in ALGORITHMS:
        raise InputError(f"There is no algorithm {name!r}. Choose from {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]
