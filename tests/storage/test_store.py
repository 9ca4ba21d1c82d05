import json
import os
import sqlite3
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sched_core as sc
from sched_core.experiments.record import View, new_id
from sched_core.storage import format as stored
from sched_core.storage.database import StoreError
from sched_core.storage.run_file import read_run_file, run_file_bytes
from sched_core.storage.store import Store
from tests.helpers import ROOT
from tests.records import blind_plan, finished, priced_record


@pytest.fixture(scope="module")
def priced():
    return priced_record()


def assert_same(one, other):
    assert (one.plan, one.view, one.name, one.created) == (
        other.plan,
        other.view,
        other.name,
        other.created,
    )
    for ours, theirs in zip(one.results.values(), other.results.values(), strict=True):
        assert ours.to_dict() == theirs.to_dict()
        assert [s.sequence for s in ours.price_blind] == [s.sequence for s in theirs.price_blind]
        assert [s.points.tolist() for s in ours.history] == [
            s.points.tolist() for s in theirs.history
        ]
        for name, values in theirs.pheromones.items():
            np.testing.assert_allclose(ours.pheromones[name], values, rtol=1e-6)


def test_a_run_comes_back_whole_from_the_store_and_from_its_file(priced):
    for record in (priced, finished(blind_plan()).record):
        Store().save(record)
        assert_same(Store().load(record.id), record)
        imported = read_run_file("run.json", run_file_bytes(record))
        assert_same(imported, record)
        assert imported.id != record.id


def test_only_the_owner_lists_and_changes_a_run_and_the_local_user_all(home):
    store = Store()
    assert (store.listed(None), store.load("x"), home.exists()) == ([], None, False)
    run_id = finished(blind_plan(), store=store, owner="a").id
    store.rename(run_id, "b", "theirs")
    store.save_view(run_id, "b", View(1))
    store.delete(run_id, "b")
    kept = store.load(run_id)
    assert (kept.name, kept.view, store.listed("b")) == (kept.plan.instance.name, View(), [])
    store.rename(run_id, "a", "'; DROP TABLE runs")
    assert [each.name for each in store.listed(None)] == ["'; DROP TABLE runs"]
    store.delete(run_id, None)
    assert sqlite3.connect(store.path).execute("SELECT count(*) FROM instances").fetchone() == (0,)


def python(code):
    head = "from tests.records import *; from sched_core.storage.store import Store\n"
    return subprocess.Popen([sys.executable, "-c", head + code], cwd=ROOT)


def test_a_kill_in_mid_write_leaves_the_store_as_it_was(priced):
    (store := Store()).save(priced)
    size = store.path.stat().st_size
    killed = python(
        "import os\n"
        "with Store()._transaction(writes=True) as db:\n"
        "    db.execute('PRAGMA cache_size = 1')\n"
        "    db.execute('UPDATE runs SET body = randomblob(5000000)')\n"
        "    os.kill(os.getpid(), 9)"
    )
    assert killed.wait() != 0
    assert store.path.stat().st_size > size  # Half of the write did reach the file.
    assert_same(store.load(priced.id), priced)


@pytest.mark.slow
def test_two_processes_create_and_fill_one_store(tmp_path):
    (path := tmp_path / "run.json").write_bytes(run_file_bytes(finished(blind_plan()).record))
    code = (
        "from sched_core.storage.run_file import read_run_file\n"
        f"for _ in range(40): Store().save(read_run_file('', open({str(path)!r}, 'rb').read()))"
    )
    assert [each.wait() for each in [python(code), python(code)]] == [0, 0]
    assert len([Store().load(each.id) for each in Store().listed(None)]) == 80


@pytest.mark.parametrize(
    ("pragma", "reason"), [("max_page_count = 1", "full"), ("query_only = ON", "readonly")]
)
def test_a_full_or_read_only_disk_keeps_the_result_and_says_so(monkeypatch, priced, pragma, reason):
    """SQLite is told the limit, as tests may run as root, whom permissions do not stop."""
    (store := Store()).save(priced)
    connect = sqlite3.connect

    def limited(*arguments, **options):
        (db := connect(*arguments, **options)).execute(f"PRAGMA {pragma}")
        return db

    monkeypatch.setattr(sqlite3, "connect", limited)
    comparison = finished(blind_plan(60), store=store)
    assert reason in comparison.store_fault
    assert comparison.record.results["IACO"].front
    assert [each.id for each in store.listed(None)] == [priced.id]


def test_a_newer_store_and_a_newer_file_are_refused_untouched(priced):
    (store := Store()).save(priced)
    sqlite3.connect(store.path).execute(f"PRAGMA user_version = {stored.FORMAT + 1}")
    before = store.path.read_bytes()
    for action in (
        lambda: store.save(priced),
        lambda: store.listed(None),
        lambda: store.load(new_id()),
    ):
        with pytest.raises(StoreError, match="newer greensched"):
            action()
    assert (store.path.read_bytes(), os.listdir(store.path.parent)) == (before, ["store.sqlite"])  # noqa: PTH208
    with pytest.raises(sc.InputError, match="newer greensched"):
        read_run_file("run.json", b'{"greensched_run": %d, "anything": []}' % (stored.FORMAT + 1))


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in list(value if isinstance(value, dict) else range(len(value)))[:12]:
            yield from places(value[key], (*path, key))


@given(st.data())
def test_a_damaged_run_file_gives_a_run_or_our_error(priced, data):
    tree = json.loads(run_file_bytes(priced))
    *path, last = data.draw(st.sampled_from(list(places(tree))[1:]))
    holder = tree
    for key in path:
        holder = holder[key]
    holder[last] = data.draw(st.sampled_from([None, -1, 0, 1e300, 10**12, "", "../x", [], {}, [1]]))
    try:
        assert read_run_file("run.json", json.dumps(tree).encode()).chosen.schedule.twt >= 0
    except sc.InputError as error:
        assert "run.json" in str(error)
