"""The made-up exports in the shared folder, each of which stands for a kind."""

import pytest

from tests.files.orders.cases import answers_to_right, cases_in, has_reading, inspect, is_right
from tests.helpers import SHARED, needs_shared

KNOWN_FORMS = cases_in(SHARED / "orders")
EXPORTS = {
    name: (folder, case)
    for folder in (SHARED / "exports" / "first", SHARED / "exports" / "second")
    for name, case in cases_in(folder).items()
}


@needs_shared
@pytest.mark.parametrize("name", KNOWN_FORMS)
def test_each_known_form_is_read_at_once(name, monkeypatch):
    case = KNOWN_FORMS[name]
    monkeypatch.chdir(SHARED / "orders")
    outcome = inspect(case)
    assert outcome.status == 2 * case.get("refused", False), outcome.output
    assert case.get("says", "") in outcome.output
    assert case.get("refused") or is_right(case, outcome)


@needs_shared
def test_the_known_forms_raise_few_doubts(monkeypatch):
    monkeypatch.chdir(SHARED / "orders")
    assert sum(len(inspect(case).doubts) for case in KNOWN_FORMS.values()) <= len(KNOWN_FORMS) / 4


@needs_shared
@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_right_at_once_or_by_the_answers_to_a_doubt_that_names_the_cause(
    name, monkeypatch
):
    folder, case = EXPORTS[name]
    monkeypatch.chdir(folder)
    outcome = inspect(case)
    if not (has_reading(case) and is_right(case, outcome)):
        assert outcome.doubts
        # The flags of the answers are printed with a doubt, among the notes.
        said = " ".join(outcome.found.get("notes", [outcome.output]))
        assert case.get("may_ask", "").casefold() in said.casefold()
    if has_reading(case):
        assert len(answers_to_right(case)) <= 2


@needs_shared
@pytest.mark.parametrize("name", EXPORTS)
def test_no_answer_is_refused_and_the_last_changes_nothing_but_ends_its_doubt(name, monkeypatch):
    folder, case = EXPORTS[name]
    monkeypatch.chdir(folder)
    before = inspect(case)
    for doubt in before.doubts:
        for answer in doubt["answers"]:
            after = inspect(case, *answer["args"])
            assert after.status == 0 or after.doubts, after.output
            assert doubt not in after.doubts
        if before.status == 0:
            reading = ("jobs", "setups", "lines")
            assert [after.found.get(key) for key in reading] == [
                before.found.get(key) for key in reading
            ]


@needs_shared
@pytest.mark.parametrize(
    ("name", "answers", "minutes"),
    [
        ("pieces_per_sheet", ["--map", "at_once=Poses"], [60, 90, 60, 60, 30]),
        (
            "capacity_column",
            ["--map", "products::cycle=capacity", "--column-unit", "products::capacity=minutes"],
            [30, 40, 90, 60, 100],
        ),
        (
            "speed_sheet_passed_over",
            ["--column-unit", "linespeed::linespeed=per minute"],
            [20, 30, 10, 60, 60],
        ),
        (
            "running_order",
            [
                *("--step", "replace [2025-05-05 02:00] in [Actual start] with [4]"),
                *("--step", "replace [] in [Actual start] with [0]"),
                *("--step", "compute [Left (h)] = [Duration (h)] - [Actual start]"),
                *("--map", "duration=Left (h)"),
            ],
            [120, 120, 60, 180, 120],
        ),
    ],
)
def test_the_recipes_for_the_cases_that_only_ask(name, answers, minutes, monkeypatch):
    folder, case = EXPORTS[name]
    monkeypatch.chdir(folder)
    assert [job["minutes"] for job in inspect(case, *answers).found["jobs"]] == minutes
