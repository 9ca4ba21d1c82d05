import pytest

from sched_core.files.cells.opening import File, load
from sched_core.files.collection import read_uploads
from sched_core.files.power.draft import PowerDraft
from sched_core.files.power.recognising import looks_solar
from tests.helpers import SHARED, needs_shared


def day_of(header, night=5, name="export.csv"):
    rows = [f"2025-05-05T{h:02}:00Z,{40 + h if 6 <= h < 20 else night}" for h in range(24)]
    return File(name, "\n".join([f"Time,{header}", *rows]).encode())


def kind_of(file):
    found = read_uploads([file])
    if found.power_files:
        return "sun" if looks_solar(file.name, PowerDraft(file).reading) else "load"
    return "prices" if found.price_files else "other"


@pytest.mark.parametrize(
    ("file", "kind"),
    [
        (day_of("Power (kW)"), "load"),
        (day_of("Power (kW)", night=0), "sun"),
        (day_of("Load (kW)", night=0), "load"),
        (day_of("kWh", name="pv_roof.csv"), "sun"),
        (day_of("Price (EUR/MWh)"), "prices"),
        (day_of("Value"), "prices"),
    ],
)
def test_a_series_is_sorted_by_its_words_or_its_nights(file, kind):
    assert kind_of(file) == kind


@needs_shared
def test_real_solar_files_are_known_and_no_price_file_is_taken_for_power():
    solar = [path for path in (SHARED / "power").glob("*.[cj]s*") if "lastgang" not in path.name]
    assert {kind_of(load(path)) for path in solar} == {"sun"}
    prices = [load(path) for path in (SHARED / "prices").rglob("*.[cjx]*")]
    assert prices and not read_uploads(prices).power_files
