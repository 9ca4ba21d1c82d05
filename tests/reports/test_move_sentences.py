"""Each clause of the headline after a drop is read back, and checked against the two plans."""

import re
from dataclasses import replace

import numpy as np
import pytest

import sched_core as sc
from benchmarks.shop_sets import made_up_book
from sched_app.state.curves import FLAT_PRICE, is_made_up
from sched_core.files.prices.tariffs import presets
from sched_core.model.calendar import clock
from sched_core.planning.editing import moved
from sched_core.planning.openings import sequences_of
from sched_core.reports.move_sentences import describe_move
from sched_core.reports.run_tables import plan_figures

UNITS = {"h": 60, "min": 1}


def test_a_move_on_one_machine():
    jobs = [sc.Job("A", 60, 60), sc.Job("B", 30, 45), sc.Job("C", 30, None), sc.Job("D", 30, None)]
    plan = sc.Schedule(sc.Instance(jobs), range(4))

    def said(jobs, before):
        return describe_move(plan, moved(plan, jobs, 0, before), jobs)

    assert said([1], 0) == (
        "Moved B to the front; it ends at 0.5 h. Now late: A. Now on time: B. In all, that saves "
        "15 min of lateness."
    )
    assert said([2], None) == (
        "Moved C behind D; it ends at 2.5 h. No job becomes late. In all, lateness, changeovers "
        "and energy stay the same."
    )
    assert said([0, 1], None) == (
        "Moved 2 jobs behind D; the last ends at 2.5 h. Now late: A. In all, that adds 2 h of "
        "lateness."
    )


def check_place(text, job, old, new):
    row = new.loc[job]
    ahead = new[(new.line == row.line) & (new.start < row.start)].index
    place = f"behind {ahead[-1]}" if len(ahead) else "to the front"
    if (source := old.line[job]) == row.line:
        place = f"{place} on {source}"
    else:
        place = f"from {source} to {row.line}, {place}"
    assert text.startswith(f"Moved {job} {place}; it ends at {clock(row.end_at)}")
    late = re.search(r"\d\d:\d\d, ([\d.,]+) (h|min) late", text)
    said = float(late[1].replace(",", "")) * UNITS[late[2]] if late else 0
    assert said == pytest.approx(row.tardiness, abs=3.01 if late else 0, rel=0.005)


def check_names(text, title, names):
    found = re.search(rf"{title}: (.*?)(?: and (\d+) more)?\.", text)
    named, more = (found[1].split(", "), int(found[2] or 0)) if found else ([], 0)
    assert set(named) <= names
    assert len(named) + more == len(names)


def check_balance(text, old, new):
    saved, _, added = text.split("In all, ")[1].replace(",", "").partition("adds")
    for column, words, precision in (
        ("tardiness", "(h|min) of lateness", 3.01),
        ("setup", "(h|min) of changeovers", 3.01),
        ("energy_kwh", "(kWh)", 0.006),
        ("cost", "(EUR)", 0.006),
    ):
        said = sum(
            sign * float(amount) * UNITS.get(unit, 1)
            for sign, clause in ((-1, saved), (1, added))
            for amount, unit in re.findall(rf"([\d.]+) {words}", clause)
        )
        # A figure has three digits, and so is right to within half a percent.
        change = new[column].sum() - old[column].sum()
        assert said == pytest.approx(change, abs=precision, rel=0.005)


@pytest.mark.parametrize("seed", range(3))
def test_every_clause_is_true(seed):
    book, random = made_up_book(40, 5, seed), np.random.default_rng(seed)
    plan = sc.Schedule(book, np.argsort(book.due), pricing=sc.Pricing(presets()["spot-week"]))
    checked = 0
    for job in random.integers(0, len(book), 20).tolist():
        line = int(random.choice(np.flatnonzero(book.allowed[:, job])))
        after = moved(plan, [job], line, random.choice([*sequences_of(plan)[line], None]))
        if after is plan:
            continue
        text = describe_move(plan, after, [job])
        old, new = (each.to_frame().set_index("job") for each in (plan, after))
        was_late, is_late = (set(each.index[each.tardiness > 0]) for each in (old, new))
        check_place(text, book.jobs[job].name, old, new)
        check_names(text, "Now late", is_late - was_late)
        check_names(text, "Now on time", was_late - is_late)
        assert ("No job becomes late." in text) == (is_late == was_late)
        check_balance(text, old, new)
        plan, checked = after, checked + 1
    assert checked > 10


@pytest.mark.parametrize(
    ("prices", "title"),
    [
        (presets()["spot-week"], "Bill at made-up prices (EUR)"),
        (replace(presets()["spot-week"], name="Saved", level=1.2), "Bill at made-up prices (EUR)"),
        (FLAT_PRICE, "Bill at made-up prices (EUR)"),
        (replace(FLAT_PRICE, source=sc.Tariff(0.31)), "Energy bill (EUR)"),
        (presets()["pge-b19"], "Energy bill (USD)"),
    ],
)
def test_the_bills_tile_says_when_its_prices_are_made_up(prices, title):
    plan = sc.Schedule(sc.generate(5), range(5), pricing=sc.Pricing(prices))
    bill = plan_figures(plan, plan.instance, is_made_up(prices))[-1]
    assert (bill.title, bill.value) == (title, plan.cost)
    assert prices.name in bill.meaning
