import os
import subprocess
from types import SimpleNamespace

import pytest

from sched_core.running import compiling


@pytest.fixture
def niceness(monkeypatch, tmp_path):
    """Gathers the niceness at which each kind of kernel is compiled. Processes are only acted."""
    found, own = {}, [0]

    def process(command, **_):
        compiling.main(command[3:])
        own[0] = 0
        return SimpleNamespace(wait=lambda: 0)

    monkeypatch.setattr(compiling, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(compiling, "_compile", lambda kind, *_: found.update({kind: own[0]}))
    monkeypatch.setattr(os, "nice", lambda step: own.__setitem__(0, step), raising=False)
    monkeypatch.setattr(subprocess, "Popen", process)
    return found


def test_whoever_waits_for_all_kernels_gets_them_at_the_usual_priority_and_once(niceness):
    compiling.main([])
    assert niceness == {"plain": 0, "priced": 0, "shop": 0, "tied": 0, "metered": 0}
    niceness.clear()
    compiling.main([])
    assert niceness == {}


def test_a_server_compiles_what_nobody_waits_for_at_the_lowest_priority(niceness):
    compiling.Compiler()._work()
    assert niceness == {"plain": 0, "priced": 19, "shop": 19, "tied": 19, "metered": 19}
