"""Each of the 17 public names, with its arguments in their order and by their names."""

from datetime import datetime
from importlib import import_module
from threading import Event
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import sched_core as sc

HOMES = {
    "algorithms.solve": ["solve"],
    "errors": ["InputError"],
    "files.cicirello": ["write_cicirello"],
    "files.prices.series": ["read_prices"],
    "files.reading": ["read"],
    "metrics.indicators": ["indicators"],
    "model.generator": ["generate"],
    "model.instance": ["Instance", "Job"],
    "model.machine": ["Machine"],
    "model.prices": ["Prices", "Tariff"],
    "model.pricing": ["Pricing"],
    "model.result": ["Result"],
    "model.schedule": ["Schedule"],
    "plots.front": ["front_figure"],
    "plots.gantt": ["gantt_figure"],
}
BERLIN = ZoneInfo("Europe/Berlin")
MACHINE = sc.Machine(4, 6, 1, 5, True)
PRICES = sc.Prices(sc.Tariff(0.1, [(0, 30, 90, 0.4)]), "EUR", "Mine", 0.02, 2.0, 1.5, ("Note.",))
CARBON = sc.Prices(sc.Tariff(0.5), "kg CO₂")
JOBS = [sc.Job("a", 30, 20, 2, 10.0, "White", None), sc.Job("b", 20, 90)]
PAIR = sc.Instance(JOBS, [[0, 15], [5, 0]], [4, 8], "pair", ["Note."], None)


def test_each_name_is_in_the_package_and_in_its_module():
    assert sum(map(len, HOMES.values())) == 17
    for module, names in HOMES.items():
        for name in names:
            assert name in sc.__all__
            assert getattr(import_module(f"sched_core.{module}"), name) is getattr(sc, name)
    assert sc.__version__[0].isdigit()


def test_values_take_their_arguments_by_position_and_by_name():
    job = sc.Job(name="a", minutes=30, due=20, weight=2, power_kw=10, family="White", due_at=None)
    assert job == JOBS[0]
    assert sc.Instance(
        jobs=JOBS, setups=PAIR.setups, first_setups=[4, 8], name="pair", notes=(), calendar=None
    ) == PAIR  # fmt: skip
    assert (len(PAIR), PAIR.name, PAIR.notes, PAIR.jobs[1].weight) == (2, "pair", ("Note.",), 1)
    arrays = PAIR.minutes, PAIR.due, PAIR.weights, PAIR.first_setups, PAIR.setups[0]
    assert np.array(arrays).tolist() == [[30, 20], [20, 90], [2, 1], [4, 8], [0, 15]]
    assert (PAIR.own_powers[0], PAIR.due_times) == (10, [])
    assert PAIR.fingerprint == "b84bc0a5d577c1e0"
    machine = sc.Machine(run_kw=4, idle_kw=6, switch_kwh=1, switch_minutes=5, switches_off=True)
    assert (machine, machine.break_even_minutes) == (MACHINE, 10)
    assert sc.Machine() == sc.Machine(3, 1, 0.25, 10, True)
    tariff = sc.Tariff(base=0.1, periods=[(0, 30, 90, 0.4)])
    assert sc.Prices(
        source=tariff, currency="EUR", name="Mine", surcharge=0.02, level=2, peak=1.5, notes=()
    ) == PRICES == PRICES.repeating()  # fmt: skip
    assert sc.Pricing(PRICES, CARBON, "co2", 500, False) == sc.Pricing(
        prices=PRICES, carbon=CARBON, objective="co2", finish_by=500, waiting=False
    )


def test_a_schedule_derives_its_figures():
    pricing = sc.Pricing(PRICES, CARBON)
    one = sc.Schedule(PAIR, [0, 1], MACHINE, [4, 60], pricing)
    other = sc.Schedule(instance=PAIR, order=[0, 1], machine=MACHINE, starts=None, pricing=None)
    assert (one.sequence, one.order.tolist(), one.late_jobs) == (["a", "b"], [0, 1], 1)
    assert (one.twt, one.gap_kwh, other.spent, other.cost) == (28, 1.4, 1.4, None)
    assert (one.energy_kwh, one.cost, one.co2_kg) == pytest.approx((464 / 60, 4.701333, 3.866667))
    arrays = [one.starts, one.ends, one.waits, one.setups, one.gaps, one.minutes, one.tardiness]
    assert np.array(arrays).T.tolist() == [[4, 34, 0, 4, 4, 30, 14], [60, 80, 11, 15, 26, 20, 0]]
    assert (one.powers.tolist(), one.switched_off.tolist()) == ([10, 4], [False, True])
    assert one.gap_kw_minutes.tolist() == [24, 60]
    assert one.charges(PRICES).sum() == pytest.approx(one.cost)
    columns = "job wait setup start end due tardiness weight weighted_tardiness energy_kwh cost"
    assert set(one.to_frame()) >= {*columns.split(), "switched_off_before"}


def test_generate_write_and_read(tmp_path):
    made = sc.generate(7, tightness=0.5, due_range=0.75, setup_severity=0.5, seed=3)
    sc.write_cicirello(instance=made, path=tmp_path / "made")
    assert sc.read(path=tmp_path / "made", setups=None) == made
    assert (made.fingerprint, len(sc.generate()), len(sc.generate(jobs=2))) == (
        "3662182ac745e175",
        60,
        2,
    )


@pytest.mark.usefixtures("files")
@pytest.mark.parametrize(("path", "sheet"), [("jobs.csv", None), ("jobs.xlsx", "New")])
def test_read_takes_every_option(path, sheet):
    week = sc.read(
        path, "setups.csv", start="2025-05-05 06:00", timezone="Europe/Berlin",
        shifts="Mon-Fri 06:00-14:00", closed="2025-05-07", current="Red", only_machine="M1",
        sheet=sheet, duration_unit="hours", setup_unit="hours", decimal="comma", dates="day-first",
        encoding="cp1252", columns={"name": "Ref", "family": "Sort", "duration": "Takes"},
        priorities={"HIGH": 5},
    )  # fmt: skip
    assert [(j.name, j.minutes, j.due, j.weight, j.power_kw, j.family) for j in week.jobs] == [
        ("007", 90, 960, 5, 40, "White"),
        ("008", 120, 840, 1, 30, "Red"),
        ("009", 30, 960, 5, None, "Blü"),
    ]
    assert (week.first_setups.tolist(), week.setups[2].tolist()) == ([60, 0, 30], [90, 45, 0])
    assert week.calendar.start == datetime(2025, 5, 5, 6, tzinfo=BERLIN)
    assert week.jobs[1].due_at == datetime(2025, 5, 6, 12, tzinfo=BERLIN)
    assert {"start_at", "end_at", "due_at"} <= set(sc.Schedule(week, range(3)).to_frame())
    assert sc.read("library.txt", number=4).minutes.tolist() == [4, 7]


@pytest.mark.usefixtures("files")
@pytest.mark.parametrize(("path", "sheet"), [("series.csv", None), ("series.xlsx", "New")])
def test_read_prices_takes_every_option(path, sheet):
    prices = sc.read_prices(
        path=path, column="Tarif", unit="EUR/MWh", timezone="Europe/Berlin", stamps="end",
        sheet=sheet, decimal="comma", dates="day-first", encoding="cp1252", where={"Area": "N"},
    )  # fmt: skip
    series = prices.source
    assert (series.start, series.end) == tuple(datetime(2025, 5, d, tzinfo=BERLIN) for d in (5, 9))
    assert (prices.currency, series.values[0], len(series.edges)) == ("EUR", 0.0775, 97)
    assert series.range[0] < series.mean < series.range[1]
    assert prices.notes and prices.repeating(repeats=True).source.repeats


COLONY = {"alpha": 2, "beta": 1, "rho": 0.2, "q0": 0.5, "ants": 5, "tau0": 2, "q": 0.5}
PARTS = {"r": 3, "two_matrices": False, "differential": False, "local_search": True}


@pytest.mark.parametrize(
    ("algorithm", "parameters"),
    [
        ("auto", {"focus": "tardiness"}),
        ("iaco", COLONY | PARTS),
        ("aco", COLONY),
        ("nsga2", {"population": 10, "crossover": 0.5, "mutation": 0.5}),
        *[(name, {}) for name in ("exact", "edd", "wspt", "atcs", "as-listed")],
    ],
)
def test_solve_takes_every_algorithm_and_parameter(algorithm, parameters):
    result = sc.solve(
        instance=sc.generate(8), algorithm=algorithm, machine=MACHINE, pricing=None, seconds=None,
        iterations=5, seed=2, threads=2, on_progress=lambda _: None, cancel=Event(), **parameters,
    )  # fmt: skip
    assert isinstance(result, sc.Result) and isinstance(result.front[0], sc.Schedule)
    assert (result.algorithm, result.seed, result.threads) == (algorithm, 2, 2)
    assert parameters.items() <= result.parameters.items()
    assert result.points.tolist() == [[each.twt, each.gap_kwh] for each in result.front]
    assert result.history[-1].points.tolist() == result.points.tolist()
    assert (result.machine, result.progress, result.cancelled) == (MACHINE, 1, False)
    assert bool(result.pheromones) == algorithm.endswith("aco")
    assert set(result.to_frame()) >= {"twt", "energy_kwh", "gap_kwh", "late_jobs", "sequence"}


def test_the_papers_colony_gives_the_same_front_for_a_seed():
    result = sc.solve(sc.generate(20), "iaco", iterations=20, seed=4)
    assert [each.twt for each in result.front] == [
        15150,
        15168,
        15298,
        15317,
        16082,
        16448,
        16478,
        22318,
        23374,
    ]


def test_solve_under_prices():
    pricing = sc.Pricing(PRICES, CARBON, finish_by=200)
    result = sc.solve(PAIR, machine=MACHINE, pricing=pricing, iterations=50)
    assert (result.finish_by, result.retimed, result.pricing, result.notes) == (
        200,
        False,
        pricing,
        (),
    )
    assert result.points[[0, -1]] == pytest.approx(np.array([[28, 4.701333], [294, 1.679333]]))
    assert result.price_blind[0].twt == 28
    assert {"cost", "co2_kg"} <= set(result.to_frame())
    blind = sc.solve(PAIR, "edd", pricing=sc.Pricing(PRICES, objective="energy"), seconds=0.1)
    assert blind.points.tolist() == [[28, 19 / 60]] and blind.front[0].cost > 0


def test_results_are_compared_and_drawn():
    instance = sc.generate(8)
    exact = sc.solve(instance, "exact")
    assert (exact.proof.whole_front, exact.proof.least_energy) == (True, True)
    assert exact.proof.gap_kwh_bound == pytest.approx(exact.front[-1].gap_kwh)
    names = (
        "notes instance machine algorithm parameters seed threads seconds iterations evaluations "
    )
    names += "history progress cancelled proof pheromones pricing finish_by price_blind retimed"
    own = sc.Result(front=exact.front[:1], **{name: getattr(exact, name) for name in names.split()})
    results = {"Exact": exact, "Mine": own}
    table = sc.indicators(results=results, best_known=exact.points)
    assert set(table) >= {"hypervolume_ratio", "igd_plus", "gd", "sp", "coverage"}
    assert table.loc["Exact", "hypervolume_ratio"] == 1 > table.loc["Mine", "hypervolume_ratio"]
    front = sc.front_figure(
        results=results, view=exact.points.max(axis=0), chosen=own.front[0], height=300
    )
    assert ([trace.name for trace in front.data], front.layout.height) == (list(results), 300)
    gantt = sc.gantt_figure(schedule=own.front[0], until_minutes=6000)
    assert list(gantt.layout.yaxis.ticktext) == own.front[0].sequence
    assert gantt.layout.xaxis.range[1] > 100


def test_bad_input_is_a_value_error_with_its_faults():
    with pytest.raises(ValueError, match="processing time") as raised:
        sc.Job("a", -1, 0)
    assert isinstance(raised.value, sc.InputError) and len(raised.value.faults) == 1
    assert sc.InputError("One.", "Two.").faults == ("One.", "Two.")
