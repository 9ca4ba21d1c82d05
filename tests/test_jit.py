import os
import subprocess
import sys

import pytest

from tests.helpers import ROOT

SCRIPT = """
import numpy as np
from sched_core.algorithms.crossover import cross
order, child, taken = np.arange(9, dtype=np.uint16).reshape(3, 3) % 3
cross(order, order[::-1].copy(), (0, 1), child, taken)
print(child.tolist(), sum(cross.stats.cache_hits.values()))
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
    assert [run(tmp_path), run(tmp_path)] == ["[0, 2, 1] 0\n", "[0, 2, 1] 1\n"]
    (tmp_path / "file").touch()
    assert run(tmp_path / "file" / "cache") == "[0, 2, 1] 0\n"
