import json
import logging
from dataclasses import replace

import optuna
import pytest
from click.testing import CliRunner

import sched_core as sc
from sched_app.cli import greensched
from sched_core.experiments.record import entry_for
from sched_core.experiments.study import Study
from sched_core.experiments.tuning import Tuning
from sched_core.reports.tuning_report import describe_verdict
from sched_core.running.tuning_run import TuningRun
from sched_core.storage.holdings import Holdings
from sched_core.storage.study_store import StudyStore


def tuning_of(algorithm, minutes, jobs=12):
    problems = tuple(sc.generate(jobs, seed=seed) for seed in range(4))
    return Tuning(Study("", problems, (entry_for(algorithm),), (1,), 0.01), minutes)


def started(tuning):
    (run := TuningRun(tuning, StudyStore(), Holdings())).start()
    return run


def test_a_stopped_tuning_goes_on_and_tests_on_what_it_has_not_seen():
    first = started(tuning_of("aco", 60))
    while len(first.state.trials) < 3 and not first.wait(0.05):
        pass
    first.stop()
    assert first.wait(60) and not first.test and not first.fault
    second = started(tuning_of("aco", 0.01))
    assert second.wait(120) and second.state.trials[:3] == first.state.trials[:3]
    assert set(second.test.study.instances).isdisjoint(second.tuning.seen)
    assert min(second.test.study.seeds) > len(second.state.trials)


def test_where_every_setting_finds_the_front_it_says_that_it_is_no_better():
    assert (run := started(tuning_of("nsga2", 0.01, jobs=2))).wait(120)
    assert describe_verdict(run).startswith(
        "The tuned setting is not clearly better than the defaults"
    )


def test_a_tuning_outlasts_an_upgrade_but_not_a_change_of_its_problems():
    tuning = tuning_of("aco", 1)
    upgraded = replace(tuning, base=replace(tuning.base, version="9.0.0"))
    assert upgraded.fingerprint == tuning.fingerprint != tuning_of("aco", 1, jobs=11).fingerprint


def test_a_tuning_is_quiet_and_leaves_the_programs_own_optuna_logging(caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("optuna"), "handlers", [caplog.handler])
    with caplog.at_level(logging.INFO, "optuna"):
        assert started(tuning_of("nsga2", 0.01, jobs=2)).wait(120)
        assert (caplog.messages, optuna.logging.get_verbosity()) == ([], logging.INFO)
        optuna.create_study(study_name="the program's own")
        assert "the program's own" in caplog.text


def test_a_rule_has_nothing_to_tune():
    with pytest.raises(sc.InputError, match="no parameter to tune"):
        tuning_of("edd", 1)


def test_the_command(tmp_path):
    sc.write_cicirello(sc.generate(30), path := tmp_path / "one.instance")
    done = CliRunner().invoke(
        greensched, ["tune", str(path), "--minutes", "0.03", "--seconds", "0.01", "--json"]
    )
    found = json.loads(done.stdout)
    assert "new seeds of the same 1 problem" in found["verdict"]
    assert sc.solve(sc.generate(5), found["algorithm"], iterations=1, **found["parameters"]).front
