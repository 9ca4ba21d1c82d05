"""Running the cases of a cases.toml through `inspect`, and following the answers to its doubts."""

import json
import shlex
import tomllib
from typing import NamedTuple

import numpy as np
from click.testing import CliRunner

from sched_app.cli import greensched

MOST_ANSWERS_TAKEN = 7


class Outcome(NamedTuple):
    status: int
    found: dict
    output: str

    @property
    def doubts(self):
        return self.found.get("doubts", [])


def cases_in(folder):
    path = folder / "cases.toml"
    return tomllib.loads(path.read_text("utf-8")) if path.is_file() else {}


def inspect(case, *more):
    start = [] if "--start" in case["args"] else ["--start", "2025-05-05 06:00"]
    args = ["inspect", *shlex.split(case["args"]), *start, *more, "--json"]
    done = CliRunner().invoke(greensched, args, catch_exceptions=False)
    return Outcome(done.exit_code, json.loads(done.stdout or "{}"), done.output)


def _same(found, expected):
    if isinstance(expected, list):
        return len(found) == len(expected) and all(map(_same, found, expected))
    if expected in ("none", ""):
        return found is None or expected == ""
    if isinstance(expected, str) or found is None:
        return found == expected
    return bool(np.isclose(found, expected, rtol=0, atol=1e-3))


def has_reading(case):
    return bool({"jobs", "release", "setups", "lines", "count", "after"} & case.keys())


def is_right(case, outcome):
    if outcome.status:
        return False
    found, jobs = outcome.found, outcome.found["jobs"]
    lines = {line["name"]: line["minutes"] for line in found.get("lines", [])}
    got = {
        "jobs": [[job[key] for key in ("name", "minutes", "due", "weight")] for job in jobs],
        "release": [job["release"] for job in jobs],
        "after": [job.get("after", []) for job in jobs],
        "setups": found["setups"],
        "count": len(jobs),
    }
    wanted = case.get("lines", lines)
    has_lines = lines.keys() == wanted.keys() and (
        wanted is lines or all(_same(lines[name], wanted[name]) for name in lines)
    )
    return has_lines and all(_same(got[key], case[key]) for key in got.keys() & case.keys())


def answers_to_right(case, most_tries=400):
    """The fewest offered answers after which it reads right; None if there are none."""
    paths, seen = [[]], set()
    for path in paths:
        outcome = inspect(case, *(word for answer in path for word in answer["args"]))
        if is_right(case, outcome):
            return path
        # Answers to different doubts can come in any order, so a question is answered first.
        doubts = outcome.doubts[:1] if outcome.status and len(path) > 1 else outcome.doubts
        for doubt in doubts if len(path) < MOST_ANSWERS_TAKEN else ():
            for answer in doubt["answers"]:
                taken = frozenset(tuple(each["args"]) for each in [*path, answer])
                is_change = answer["args"][0] != "--accept"
                if is_change and taken not in seen and len(paths) < most_tries:
                    seen.add(taken)
                    paths.append([*path, answer])
    return None
