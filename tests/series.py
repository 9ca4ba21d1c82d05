"""Made-up series, and the commands that read them."""

import json
import shlex
import tomllib
from datetime import datetime

from click.testing import CliRunner

from sched_app.cli import greensched
from tests.helpers import SHARED

MIDNIGHT = datetime.fromisoformat("2025-05-05T00:00+02:00")
VALUES = [50 + 7 * hour % 31 for hour in range(24)]


def by_hour(header, line, hours=24):
    """In `line`, h is the hour, e its end and v its value."""
    return [header, *(line.format(h=h, e=h + 1, v=v) for h, v in enumerate(VALUES[:hours]))]


def written(path, content):
    path.write_text(content if isinstance(content, str) else "\n".join(content), "utf-8")
    return path


def run(*args):
    """The JSON of a command, with its exit status and its standard error."""
    outcome = CliRunner().invoke(greensched, [*map(str, args), "--json"], catch_exceptions=False)
    data = json.loads(outcome.stdout or "{}")
    return data | {"status": outcome.exit_code, "error": outcome.stderr}


def span_of(data):
    return [datetime.fromisoformat(data[end]) for end in ("start", "end")]


def shared_cases(folder):
    """By name, each with its arguments as a list that begins with the file's whole path."""
    path = SHARED / folder / "cases.toml"
    cases = tomllib.loads(path.read_text("utf-8")) if path.is_file() else {}
    for case in cases.values():
        file, *flags = shlex.split(case["args"])
        case["args"] = [path.parent / file, *flags]
    return cases


def answer(data, label):
    """The flags of the one answer with this label."""
    answers = (each for doubt in data["doubts"] for each in doubt["answers"])
    (args,) = [each["args"] for each in answers if each["label"] == label]
    return args
