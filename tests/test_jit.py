"""The kernel cache, and the plain compiler that stands in where numba's inner classes misfit."""

import os
import shutil
import subprocess
import sys

import grimp
import pytest

from sched_core.jit.folder import kernel_sources
from tests.helpers import ROOT

ONE_KERNEL = """
import numpy as np
from sched_core.algorithms.exact.assignment import _settle_prices as kernel
prices = np.zeros(3)
kernel(np.array([[0.0, 3, 1], [0, 0, 0], [0, 0, 0]]), np.array([1, 2, 0]), prices)
print(prices.astype(int).tolist(), sum(kernel.dispatcher.stats.cache_hits.values()))
"""
COMPILED, LOADED = "[-6, -6, -6] 0\n", "[-6, -6, -6] 1\n"
EVERY_KERNEL = """
import sched_core as sc
from sched_core.algorithms.registry import ALGORITHMS
from sched_core.algorithms.solve import compile_kernels
machine = sc.generate(9)
shop = sc.Instance(machine.jobs[:6], machine.setups[:6, :6], lines=[sc.Line("A"), sc.Line("B")])
pricing = sc.Pricing(sc.Prices(sc.Tariff(0.1, [(0, 60, 400, 0.3)])))
for name in ALGORITHMS:
    compile_kernels(name)
    for problem in (machine, shop):
        for prices in (None, pricing):
            print(name, sc.solve(problem, name, pricing=prices, iterations=5).points.tolist())
"""
# Each changes numba as a later release might, and leaves it working for its own callers.
MISFITS = {
    "a class is gone": """
import numba.core.caching, numba.core.ccallback, numba.core.dispatcher
del numba.core.caching.FunctionCache
""",
    "a method returns something else": """
import sys
from numba.core.codegen import CPUCodegen
usual = CPUCodegen._module_pass_manager
def changed(self, **options):
    both = usual(self, **options)
    return both if sys._getframe(1).f_globals["__name__"].startswith("numba") else both[0]
CPUCodegen._module_pass_manager = changed
""",
    "an option is gone": """
import numba
usual = numba.njit
def changed(*function, **options):
    if "_nrt" in options:
        raise KeyError("Unrecognized options: _nrt")
    return usual(*function, **options)
numba.njit = changed
""",
    "the cache has other methods": """
from numba.core.caching import IndexDataCacheFile as Entries
usual = Entries._data_name
def changed(self, number):
    return usual(self, number) if type(self) is Entries else self.no_such_method()
Entries._data_name = changed
""",
}


def run(script, cache=None, folder=ROOT):
    environment = os.environ | ({"NUMBA_CACHE_DIR": str(cache)} if cache else {})
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=folder, env=environment, text=True, capture_output=True
    )
    assert done.returncode == 0, done.stderr
    return done


def test_the_pinned_numba_fits_the_lean_compiler():
    script = "from sched_core.jit.deferred import compiler; print(compiler().__name__)"
    assert run(script).stdout == "sched_core.jit.lean\n"


def test_the_caches_name_covers_all_that_kernels_import_and_nothing_else():
    graph = grimp.build_graph("sched_core", cache_dir=None)
    with_kernels = graph.find_modules_that_directly_import("sched_core.jit")
    expected = with_kernels.union(*map(graph.find_upstream_modules, with_kernels))
    covered = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        for path in kernel_sources()
    }
    folders = {name for name in covered if graph.find_children(name)}
    assert (
        covered - folders == expected - folders
        and {"sched_core.jit", "sched_core.model.machine"} <= covered
    )
    assert not [name for name in covered if name.split(".")[1] in ("files", "reports", "storage")]


@pytest.mark.slow
def test_a_changed_constant_renames_the_cache_and_a_changed_reader_does_not(tmp_path):
    for name in ("sched_core", "data"):
        shutil.copytree(ROOT / name, tmp_path / name)

    def name_after_adding(text, module):
        with (tmp_path / "sched_core" / module).open("a") as source:
            source.write(text)
        script = "from sched_core.jit.folder import cache_folder; print(cache_folder().name)"
        return run(script, tmp_path / "cache", tmp_path).stdout

    first = name_after_adding("", "model/machine.py")
    assert name_after_adding("UNUSED = 1\n", "files/reading.py") == first
    assert name_after_adding("TIME_NOISE = 1e-6\n", "model/machine.py") != first


@pytest.mark.slow
def test_an_emptied_cache_is_filled_again_and_an_unwritable_one_is_done_without(tmp_path):
    run(ONE_KERNEL, tmp_path)
    for path in tmp_path.rglob("*.nb?"):
        path.write_bytes(b"")
    assert [run(ONE_KERNEL, tmp_path).stdout for _ in range(2)] == [COMPILED, LOADED]
    (tmp_path / "file").touch()
    done = run(ONE_KERNEL, tmp_path / "file" / "cache")
    assert (done.stdout, done.stderr) == (COMPILED, "")


@pytest.mark.slow
@pytest.mark.parametrize("misfit", MISFITS)
def test_a_numba_that_does_not_fit_gets_plain_kernels_which_are_cached_too(misfit, tmp_path):
    first, second = (run(MISFITS[misfit] + ONE_KERNEL, tmp_path) for _ in range(2))
    assert (first.stdout, second.stdout) == (COMPILED, LOADED)
    assert first.stderr.count("does not fit numba") == 1


@pytest.mark.slow
def test_plain_kernels_give_every_algorithm_the_same_fronts(tmp_path):
    plain = run(MISFITS["a method returns something else"] + EVERY_KERNEL, tmp_path)
    assert "does not fit numba" in plain.stderr
    assert plain.stdout.splitlines() == run(EVERY_KERNEL).stdout.splitlines()
