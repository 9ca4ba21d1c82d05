"""The plant files in files/ are as the release wrote them. They are never made again."""

import json
from pathlib import Path

import pytest

import sched_core as sc
from tests.promises.second_release.commands import run
from tests.promises.second_release.facts import facts_of_json, whole_problem

pytestmark = pytest.mark.usefixtures("files")
# Between them, they have every answer and every table that a plant file can hold.
EXPORTS = {
    "moulding": ("moulding.csv", {"start": "2025-05-06 06:00", "current": "Black"}),
    "joinery": ("joinery.xlsx", {"start": "2025-05-05 07:30"}),
    "sawmill": ("sawmill.csv", {}),
}


@pytest.mark.parametrize("plant", EXPORTS)
def test_the_next_export_gives_the_same_problem(plant):
    export, options = EXPORTS[plant]
    expected = json.loads(Path("plants.json").read_text("utf-8"))[plant]
    for given in (f"{plant}.toml", Path(f"{plant}.toml"), sc.read_plant(path=f"{plant}.toml")):
        assert whole_problem(sc.read(export, plant=given, **options)) == expected
    flags = " ".join(f"--{name} '{value}'" for name, value in options.items())
    shown = facts_of_json(run(f"inspect {export} --plant {plant}.toml {flags} --json"))
    assert shown.items() <= expected.items()


def test_it_has_a_name_and_a_machine_which_flags_override():
    plant = sc.read_plant("moulding.toml")
    assert (plant.name, plant.machine) == ("Moulding", sc.Machine(30, 7, 2, 15, True))
    assert not sc.read_plant("joinery.toml").machine.switches_off
    week = sc.read("moulding.csv", plant=plant)
    for flags, machine in (("", plant.machine), ("--run-kw 9", sc.Machine(9, 7, 2, 15, True))):
        (found,) = run(f"solve moulding.csv --plant moulding.toml -a edd {flags} --json")["runs"]
        assert found["front"] == sc.solve(week, "edd", machine=machine).to_dict()["front"]


def test_an_old_export_starts_on_its_first_due_day_at_the_usual_time():
    start = sc.read("joinery.xlsx", plant="joinery.toml").calendar.start
    assert start.isoformat() == "2025-05-05T07:30:00+02:00"


def test_options_and_the_exports_own_tables_win():
    Path("own.csv").write_text("From,To,Minutes\n*,*,7\n")
    week = sc.read(
        "moulding.csv",
        "own.csv",
        plant="moulding.toml",
        priorities={"Gold": 9},
        setup_unit="minutes",
    )
    assert ([job.weight for job in week.jobs], week.setups[0, 1]) == ([9, 0.5, 9, 0.5], 7)


def test_one_from_a_newer_release_is_refused():
    Path("newer.toml").write_text('greensched_plant = 99\nname = "Later"\n')
    with pytest.raises(sc.InputError, match="newer"):
        sc.read_plant("newer.toml")
