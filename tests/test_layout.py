import ast
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

from tests.helpers import ROOT


def imports():
    """What each module imports, by name."""
    found = {}
    for path in [*(ROOT / "sched_core").rglob("*.py"), *(ROOT / "sched_app").rglob("*.py")]:
        name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        found[name] = set()
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                found[name] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                folder = ROOT.joinpath(*node.module.split("."))
                inner = [
                    f"{node.module}.{a.name}"
                    for a in node.names
                    if (folder / f"{a.name}.py").exists()
                ]
                found[name] |= set(inner or [node.module])
    return found


def test_no_import_cycle():
    assert "sched_app.main" in list(TopologicalSorter(imports()).static_order())


def test_slow_imports_wait_until_needed_but_are_done_before_a_search():
    script = """
import sys
import sched_app.cli.app
assert "sched_core" not in sys.modules
import sched_app.main, sched_core as sc
from sched_core.algorithms.solve import compile_kernels

def loaded():
    return {name for name in sys.modules if name.startswith("scipy.")}

assert not {"scipy.optimize", "scipy.spatial", "scipy.stats"} & loaded()
compile_kernels("auto")
before = loaded()
assert sc.solve(sc.generate(60), iterations=40).proof.gap_kwh_bound
assert loaded() == before
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


@pytest.mark.parametrize(
    ("arguments", "unused"),
    [
        (["--help"], ["pandas", "sched_core"]),
        (["inspect", "data/made_up_plant_week.csv"], ["numba", "openpyxl", "plotly"]),
        (["solve", "--help"], ["jinja2", "numba", "openpyxl", "plotly"]),
    ],
)
def test_a_command_loads_no_library_that_it_does_not_use(arguments, unused):
    script = f"""
import sys
from sched_app.cli import greensched
greensched({arguments}, standalone_mode=False)
assert not (loaded := set({unused}) & set(sys.modules)), loaded
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def test_the_public_names_and_their_modules_are_there_without_importing_them_first():
    script = """
import sched_core as sc
assert set(sc.__all__) <= set(dir(sc)) and not hasattr(sc, "no_such_name")
assert sc.model.instance.Instance is sc.Instance
from sched_core import *
assert all(globals()[name].__name__ == name for name in sc.__all__)
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)
