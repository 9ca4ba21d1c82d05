import json
import shlex

from click.testing import CliRunner

from sched_app.cli import greensched


def run(line, status=0):
    """The command's JSON if it is asked for, and else its outcome."""
    outcome = CliRunner().invoke(greensched, shlex.split(line))
    assert outcome.exit_code == status, outcome.stderr
    return json.loads(outcome.stdout) if "--json" in line and not status else outcome
