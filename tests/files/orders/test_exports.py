"""The made-up exports in the shared folder, each of which stands for a kind."""

import json
import shlex
import tomllib

import pytest
from click.testing import CliRunner

from sched_app.cli import greensched
from tests.helpers import SHARED, needs_shared

FOLDER = SHARED / "orders"
CASES = tomllib.loads((FOLDER / "cases.toml").read_text("utf-8")) if FOLDER.is_dir() else {}


def with_none(values):
    return [with_none(v) if isinstance(v, list) else None if v == "none" else v for v in values]


@needs_shared
@pytest.mark.parametrize("name", CASES)
def test_each_export_is_read_as_its_case_says(name, monkeypatch):
    case = CASES[name]
    monkeypatch.chdir(FOLDER)
    start = [] if "--start" in case["args"] else ["--start", "2025-05-05 06:00"]
    done = CliRunner().invoke(greensched, ["inspect", *shlex.split(case["args"]), *start, "--json"])
    assert done.exit_code == 2 * case.get("refused", False), done.output
    assert case.get("says", "") in done.output
    if case.get("refused"):
        return
    found = json.loads(done.stdout)
    if "jobs" in case:
        rows = [[job[key] for key in ("name", "minutes", "due", "weight")] for job in found["jobs"]]
        expected = with_none(case["jobs"])
        assert [
            [want[0] and row[0], *row[1:]] for row, want in zip(rows, expected, strict=True)
        ] == expected
    if "release" in case:
        assert [job["release"] for job in found["jobs"]] == case["release"]
    if "setups" in case:
        assert found["setups"] == with_none(case["setups"])
    if "lines" in case:
        lines = {line["name"]: line["minutes"] for line in found["lines"]}
        assert lines == {line: with_none(times) for line, times in case["lines"].items()}
