"""The docs' examples run, and their links and quoted messages exist."""

import ast
import re
import shlex
import shutil
from pathlib import Path

import nbformat
import pytest
from click.testing import CliRunner
from nbclient import NotebookClient

import sched_core as sc
from sched_app.cli import greensched
from sched_app.cli.app import app
from sched_core.experiments.study_file import read_study
from sched_core.files.orders.recipe.step_sentences import parse_step
from tests.helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    (tmp_path / "prices.csv").write_text(blocks("prices.md", "csv")[0])
    (tmp_path / "meter.csv").write_text(blocks("power.md", "csv")[0])
    (tmp_path / "orders.csv").write_text(blocks("recipes.md", "csv")[0])
    (tmp_path / "study.toml").write_text(blocks("studies.md", "toml")[0])
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("folder")
def test_the_python_example_runs():
    names = {}
    exec(blocks("interface.md", "python")[0], names)
    assert names["exact"].proof.whole_front
    assert names["priced"].front[-1].waits.any()


@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize(
    "page", ["bill.md", "interface.md", "recipes.md", "events.md", "studies.md", "hosting.md"]
)
def test_the_commands_run(page):
    commands = re.findall("greensched (.*)", "".join(blocks(page, "sh")).replace("\\\n", ""))
    assert commands
    for name, *arguments in map(shlex.split, commands):
        if name == "app":  # It would not end.
            assert app.make_context(name, arguments).params["port"]
        else:
            outcome = CliRunner().invoke(greensched, [name, *arguments])
            assert outcome.exit_code == 0, outcome.stderr


@pytest.mark.usefixtures("folder")
def test_the_recipes_example_raises_the_doubt_that_is_quoted_and_settles_it():
    page = (ROOT / "docs" / "recipes.md").read_text("utf-8")
    quoted = " ".join(re.findall(r"^> (.*)", page, re.M)).replace("`", "")
    assert quoted in sc.read("orders.csv", start="2025-05-05 06:00").notes
    names = {}
    exec(blocks("recipes.md", "python")[0], names)
    assert [line.name for line in names["instance"].lines] == ["P1", "P2"]
    steps = re.findall(r"`([a-z ]+ \[[^`]*)`", page.split("## Steps")[1])
    assert [str(parse_step(step)) for step in steps] == steps != []


@pytest.mark.usefixtures("folder")
def test_the_meter_s_example_gives_what_is_quoted():
    outcome = CliRunner().invoke(greensched, shlex.split(blocks("power.md", "sh")[0])[1:])
    assert f"> {outcome.stdout.splitlines()[0]}" in (ROOT / "docs" / "power.md").read_text("utf-8")
    names = {}
    exec(blocks("power.md", "python")[0], names)
    assert names["kw"] == pytest.approx([76.8] * 5 + [73.6] * 5)


@pytest.mark.usefixtures("folder")
def test_the_bill_s_example_gives_what_is_quoted(capsys):
    (code,) = blocks("bill.md", "python")
    exec(code, {})
    assert code.endswith(f"# {capsys.readouterr().out}")
    study = Path("study.toml")
    study.write_text(blocks("studies.md", "toml")[1] + study.read_text())
    assert read_study(study).pricing.site.load.max_kw == pytest.approx(84)


def test_the_example_files_read(tmp_path):
    jobs, forms = blocks("files.md", "csv")
    (tmp_path / "jobs").write_text(jobs)
    for form in zip(*(re.split(" {2,}", line) for line in forms.splitlines()), strict=True):
        (tmp_path / "setups").write_text("\n".join(form))
        instance = sc.read(tmp_path / "jobs", tmp_path / "setups", start="2025-05-05 06:00")
        assert instance.setups.tolist() == [[0, 10], [45, 0]]


@pytest.mark.slow
def test_the_notebook_draws_a_front_and_a_gantt_chart():
    book = nbformat.read(ROOT / "docs" / "tour.ipynb", 4)
    NotebookClient(book, timeout=400).execute(cwd=ROOT / "docs")
    shown = [output.get("data", {}) for cell in book.cells for output in cell.get("outputs", [])]
    charts = [data[kind] for data in shown if (kind := "application/vnd.plotly.v1+json") in data]
    assert [chart["data"][0]["name"] for chart in charts] == ["Auto", "Processing"]


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_the_listed_messages_exist():
    sources = [*(ROOT / "sched_core").rglob("*.py"), *(ROOT / "sched_app").rglob("*.py")]
    nodes = (node for path in sources for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    texts = " ".join(str(node.value) for node in nodes if isinstance(node, ast.Constant))
    listed = re.findall(r"^\| (.+?) \|", (ROOT / "docs" / "errors.md").read_text("utf-8"), re.M)
    assert [message for message in listed if message not in texts and message != "---"] == []
