import os
import subprocess
import sys

import pytest

from tests.helpers import ROOT

SCRIPT = """
import numpy as np
from sched_core.algorithms.exact.assignment import _settle_prices as kernel
prices = np.zeros(3)
kernel(np.array([[0.0, 3, 1], [0, 0, 0], [0, 0, 0]]), np.array([1, 2, 0]), prices)
print(prices.astype(int).tolist(), sum(kernel.stats.cache_hits.values()))
"""


def run(folder):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder)}
    return subprocess.check_output(
        [sys.executable, "-c", SCRIPT], cwd=ROOT, env=environment, text=True
    )


@pytest.mark.slow
def test_an_emptied_cache_is_filled_again_and_an_unwritable_one_is_done_without(tmp_path):
    run(tmp_path)
    for path in tmp_path.rglob("*.nb?"):
        path.write_bytes(b"")
    assert [run(tmp_path), run(tmp_path)] == ["[-6, -6, -6] 0\n", "[-6, -6, -6] 1\n"]
    (tmp_path / "file").touch()
    assert run(tmp_path / "file" / "cache") == "[-6, -6, -6] 0\n"
