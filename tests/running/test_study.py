import io
import json
import sqlite3
import subprocess
import sys
import time
import zipfile
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

import moocore
import openpyxl
import pytest
from click.testing import CliRunner

import sched_core as sc
from sched_app.cli import greensched
from sched_core.experiments.study_file import read_study, study_zip
from sched_core.files.examples import PLANT
from sched_core.reports import study_tables
from sched_core.running.study_results import StudyResults
from sched_core.running.study_run import StudyRun
from sched_core.running.sweeps import sweep_of
from sched_core.storage.study_store import StudyStore
from tests.helpers import SHARED, free_port, needs_shared

COMMAND = Path(sys.executable).with_name("greensched")
TOML = """
instances = ["mine/*.instance"]
algorithms = ["iaco", "nsga2", { name = "aco", label = "50% <b>_x", beta = 1 }]
seeds = 3
iterations = 8
[grid]
r = [1, 6]
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "mine").mkdir()
    for jobs in (9, 22):
        sc.write_cicirello(sc.generate(jobs), tmp_path / "mine" / f"p{jobs}.instance")
    (tmp_path / "study.toml").write_text(TOML)
    return tmp_path / "study.toml"


def finish(study, **options):
    (run := StudyRun(study, StudyStore(), **options)).start()
    run.wait()
    return run


def stored_runs():
    with suppress(sqlite3.Error):
        db = sqlite3.connect(f"file:{StudyStore().path}?mode=ro", uri=True)
        return dict(db.execute("SELECT task, seconds FROM study_runs"))
    return {}


def fronts(results):
    return [each.to_dict()["front"] for each in results.whole(results.finished)]


def test_the_command_runs_the_grid_and_writes_every_export(path):
    outputs = {flag: path.with_suffix(f".{flag}") for flag in ("csv", "xlsx", "latex", "report")}
    flags = [part for flag, file in outputs.items() for part in (f"--{flag}", str(file))]
    outcome = CliRunner().invoke(greensched, ["study", str(path), "--json", *flags])
    runs = json.loads(outcome.stdout)["runs"]
    assert "2 problems × 4 settings × 3 seeds = 24 runs of 8 iterations. It takes" in outcome.stderr
    assert [run["label"] for run in runs[:12:3]] == ["IACO r=1", "IACO r=6", "NSGA-II", "50% <b>_x"]
    alone = sc.solve(sc.generate(22), "iaco", iterations=8, seed=2, r=6).to_dict()
    assert (runs[16]["instance"], runs[16]["seed"], runs[16]["front"]) == ("p22", 2, alone["front"])
    assert len(outputs["csv"].read_text("utf-8-sig").splitlines()) == 25
    assert {"SP", "GD", "Tests", "Runs"} <= set(openpyxl.load_workbook(outputs["xlsx"]).sheetnames)
    assert r"NSGA-II & 50\% $<$b$>$\_x \\" in outputs["latex"].read_text()
    assert "50% &lt;b&gt;_x" in outputs["report"].read_text("utf-8")
    again = CliRunner().invoke(greensched, ["study", str(path)])
    assert "24 of them are already stored" in again.stderr
    assert "too few runs to tell" in again.stdout


def test_tables_sweep_and_a_cells_run(path):
    results = StudyResults.load(StudyStore(), finish(read_study(path)).id)
    tasks = results.tasks_on(1)["IACO r=6"]
    reference = results.references[1]
    assert moocore.is_nondominated(reference.front).all()
    gds = sorted(reference.gd(results.points(task)) for task in tasks)
    assert results.cells("gd").loc["p22", "IACO r=6"] == gds[1]
    text = study_tables.cell_texts(results, "gd").loc["p22", "IACO r=6"]
    assert text.endswith(f"{gds[1]:.4f} ({(gds[2] - gds[0]) / 2:.4f})")
    record = results.record(results.median_task("p22", "IACO r=6", "gd"))
    assert reference.gd(record.results["IACO r=6"].points) == gds[1]
    assert sweep_of(results, "IACO", "igd_plus").best.point == {"r": 6}


def test_one_failed_run_spares_the_rest_and_more_seeds_repeat_nothing(path):
    path.write_text('instances = ["mine/*"]\nalgorithms = ["exact", "edd"]\nseconds = 5')
    results = finish(study := read_study(path)).results()
    assert len(results.finished) == 3
    assert results.describe_failures()[0].startswith("Exact failed on p22, seed 1. exact solves")
    assert StudyRun(replace(study, seeds=(1, 2)), StudyStore()).done_before == 3
    assert StudyRun(study, StudyStore(), owner="another").done_before == 0


def test_a_killed_study_goes_on_and_repeats_nothing(path):
    path.write_text('instances = ["mine/p22*"]\nalgorithms = ["nsga2"]\nseeds = 20\nseconds = 0.1')
    with subprocess.Popen([COMMAND, "study", path, "--workers", "1"]) as process:
        while len(stored_runs()) < 3 and process.poll() is None:
            time.sleep(0.02)
        process.kill()
    run = StudyRun(read_study(path), StudyStore())
    before = stored_runs()
    assert 3 <= run.done_before == len(before) == 20 - len(run.pending) < 20
    run.start()
    run.wait()
    assert len(stored_runs()) == 20
    assert before.items() <= stored_runs().items()


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_fronts(path, tmp_path, monkeypatch):
    path.write_text(TOML.replace("= 8", "= 250").replace("seeds = 3", "seeds = 5"))
    study, address = read_study(path), f"tcp://127.0.0.1:{(port := free_port())}"
    local = fronts(finish(study, owner="local").results())
    for file in (tmp_path / "mine").iterdir():  # The workers can read nothing of ours.
        file.unlink()
    with ExitStack() as stack:

        def start(module, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.{module}", *arguments]
            options = [
                "--host",
                "127.0.0.1",
                "--no-dashboard",
                "--dashboard-address",
                "127.0.0.1:0",
            ]
            process = stack.enter_context(subprocess.Popen([*command, *options], cwd=tmp_path))
            stack.callback(process.kill)
            return process

        with monkeypatch.context() as theirs:
            theirs.setenv("GREENSCHED_HOME", str(tmp_path / "theirs"))
            start("dask_scheduler", "--port", str(port))
            workers = [start("dask_worker", address, "--nthreads", "1", "--no-nanny") for _ in "ab"]
        from distributed import Client

        with Client(address, timeout=60) as client:
            client.wait_for_workers(2, 60)
        (run := StudyRun(study, StudyStore(), dask=address)).start()
        while run.done < 6 and run.is_running:
            time.sleep(0.01)
        workers[0].kill()
        assert run.done < study.size
        assert run.wait(180)
    assert (run.fault, run.results().failures) == ("", [])
    assert fronts(run.results()) == local
    assert not (tmp_path / "theirs").exists()


def test_an_exported_study_reads_back_the_same(path, tmp_path):
    study = read_study(path)
    plant = sc.read(PLANT.path, PLANT.setups)
    study = replace(study, instances=(*study.instances, plant), machine=PLANT.machine, seeds=(4, 9))
    zipfile.ZipFile(io.BytesIO(study_zip(study))).extractall(tmp_path / "export")
    again = read_study(tmp_path / "export" / "study.toml")
    assert (again.fingerprint, again.instances) == (study.fingerprint, study.instances)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seeds", "seed", "unknown key `seed`.*takes instances"),
        ("= 3", '= "three"', "Expected `int | array`, got `str`"),
        ("mine/*", "yours/*", "No file matches 'yours"),
        ("r = [1, 6]", "rh0 = [1]", "grid's parameter 'rh0'"),
        ("r = [1, 6]", "rho = [0.1, 7]", "rho must be at most 1"),
        ("iterations = 8", "", "needs seconds or iterations"),
        ("iterations = 8", "iterations = 8\nseconds = 1", "not both"),
        ('"nsga2"', '"nsga3"', "no algorithm 'nsga3'"),
        ("= 3", "= 100000", "the limit is"),
    ],
)
def test_a_faulty_study_file_names_its_fault(path, old, new, message):
    path.write_text(TOML.replace(old, new))
    with pytest.raises(sc.InputError, match=message):
        read_study(path)


@needs_shared
def test_the_papers_study_is_ready():
    from sched_core.experiments.study_file import PAPER_INSTANCES, PAPER_STUDY

    study = read_study(PAPER_STUDY, SHARED / "wtsds")
    assert (study.names, len(study.seeds), study.size) == (PAPER_INSTANCES, 10, 1000)
