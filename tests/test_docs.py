"""The docs' examples run and print what is quoted, and their links and quoted messages exist.

A block that is opened as ```csv orders.csv is a file for its page's commands. A `text` block
quotes, in order, what the block before it prints; … stands for what is left out.
"""

import ast
import io
import re
import shlex
import shutil
from contextlib import redirect_stdout
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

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

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(DOCS.glob("*.md"))]
WITH_EXAMPLES = "bill errors events files hosting interface prices recipes stages studies"


class Block(NamedTuple):
    language: str
    file: str
    text: str


def blocks(page):
    text = (DOCS / f"{page}.md").read_text("utf-8")
    return [Block(*each) for each in re.findall(r"^```(\w*) ?(\S*)\n(.*?)^```", text, re.S | re.M)]


def save_files(page):
    for block in blocks(page):
        if block.file:
            Path(block.file).write_text(block.text, "utf-8")


def run_commands(text, status):
    printed = ""
    for name, *arguments in map(
        shlex.split, re.findall("greensched (.*)", text.replace("\\\n", ""))
    ):
        if name == "app":  # It would not end.
            assert app.make_context(name, arguments).params["port"]
        else:
            outcome = CliRunner().invoke(greensched, [name, *arguments])
            assert outcome.exit_code == status, outcome.output
            printed += outcome.output
    return printed


def run_python(text, names):
    with redirect_stdout(io.StringIO()) as printed:
        exec(text, names)
    return printed.getvalue()


def assert_quoted(quote, printed):
    rest = " ".join(printed.split())
    for part in filter(None, (" ".join(each.split()) for each in re.split("[…\n]", quote))):
        assert part in rest, printed
        rest = rest.split(part, 1)[1]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize("page", WITH_EXAMPLES.split())
def test_the_examples_run_and_print_what_is_quoted(page):
    save_files(page)
    names, examples = {}, 0
    for block, following in pairwise([*blocks(page), Block("", "", "")]):
        quote = following.text if following.language == "text" else ""
        if block.language == "sh":
            assert_quoted(quote, run_commands(block.text, 2 if quote.startswith("Error") else 0))
        elif block.language == "python":
            assert_quoted(quote, run_python(block.text, names))
        else:
            assert not quote, "This output follows no command."
            continue
        examples += 1
    assert examples


def test_the_steps_are_written_as_the_recipe_keeps_them():
    page = (DOCS / "recipes.md").read_text("utf-8")
    steps = re.findall(r"`([a-z ]+ \[[^`]*)`", page.split("## Steps")[1])
    assert [str(parse_step(step)) for step in steps] == steps != []


@pytest.mark.usefixtures("folder")
def test_a_study_takes_the_keys_for_prices_and_a_site():
    save_files("bill")
    study, terms = (block.text for block in blocks("studies") if block.language == "toml")
    Path("study.toml").write_text(terms + study)
    assert read_study(Path("study.toml")).pricing.site.load.max_kw == pytest.approx(84)


@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize("form", ["changeovers.csv", "list.csv", "each.csv"])
def test_the_three_forms_of_changeovers_say_the_same(form):
    save_files("files")
    instance = sc.read("orders.csv", form, start="2025-05-05 06:00")
    assert instance.setups.tolist() == [[0, 10], [45, 0]]


@pytest.mark.slow
def test_the_notebook_draws_a_front_and_a_gantt_chart():
    book = nbformat.read(DOCS / "tour.ipynb", 4)
    NotebookClient(book, timeout=400).execute(cwd=DOCS)
    shown = [output.get("data", {}) for cell in book.cells for output in cell.get("outputs", [])]
    charts = [data[kind] for data in shown if (kind := "application/vnd.plotly.v1+json") in data]
    assert [chart["data"][0]["name"] for chart in charts] == ["Auto", "Processing"]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def test_links_lead_to_a_file_and_its_heading():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            assert not anchor or anchor in anchors(target), (page.name, path, anchor)


def test_the_listed_messages_exist():
    sources = [*(ROOT / "sched_core").rglob("*.py"), *(ROOT / "sched_app").rglob("*.py")]
    nodes = (node for path in sources for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    texts = " ".join(str(node.value) for node in nodes if isinstance(node, ast.Constant))
    listed = re.findall(r"^\| (.+?) \|", (DOCS / "errors.md").read_text("utf-8"), re.M)
    assert [each for each in set(listed) - {"the message says", "---"} if each not in texts] == []
