"""Migrations, old versions of SQLite, and what the store's messages blame."""

import re
import shutil
import sqlite3
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest

from sched_core.storage import database
from sched_core.storage import format as stored
from sched_core.storage.database import StoreError
from sched_core.storage.holdings import Holdings, Key
from sched_core.storage.store import Store

FORMAT_1 = Path(__file__).with_name("format_1") / "store.sqlite"


def write(name="new", content=b""):
    Holdings().save("", {Key("problem", name): stored.File(name, content)})


def contents(path):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0], list(db.iterdump())


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.fixture
def old_store(home):
    home.mkdir()
    return Path(shutil.copy(FORMAT_1, home))


def test_a_copy_is_kept_before_a_migration_and_stays_as_it_was(home, old_store):
    old_store.chmod(0o600)
    before, runs = contents(old_store), Store().listed(None)
    assert names_in(home) == ["store.sqlite"]
    write()
    Store().delete(runs[0].id, None)
    copy = home / "store.format-1.sqlite"
    assert names_in(home) == [copy.name, "store.sqlite"]
    assert (contents(copy), contents(old_store)[0]) == (before, stored.FORMAT)
    assert copy.stat().st_mode == old_store.stat().st_mode


def test_a_new_store_needs_no_copy(home):
    write("one")
    write("two")
    assert names_in(home) == ["store.sqlite"]


def test_a_store_that_cannot_be_copied_is_not_migrated(home, old_store):
    (home / "store.format-1.sqlite").mkdir()
    with pytest.raises(StoreError, match="space and permissions"):
        write()
    assert old_store.read_bytes() == FORMAT_1.read_bytes()
    assert names_in(home) == ["store.format-1.sqlite", "store.sqlite"]


def refuse(monkeypatch, syntax):
    """SQLite then answers statements that hold `syntax` as a version that does not know it."""

    class Old(sqlite3.Connection):
        def execute(self, statement, *values):
            return super().execute(re.sub(syntax, "UNKNOWN SYNTAX", statement), *values)

    monkeypatch.setattr(sqlite3, "connect", partial(sqlite3.connect, factory=Old))


def test_an_upload_is_replaced_in_its_place_without_the_syntax_of_a_new_sqlite(monkeypatch):
    refuse(monkeypatch, "ON CONFLICT|RETURNING")
    for name, content in (("one", b"1"), ("two", b"2"), ("one", b"3")):
        write(name, content)
    kept = [Holdings().load("", key, stored.File) for key in Holdings().listed("", "")]
    assert kept == [stored.File("one", b"3"), stored.File("two", b"2")]


def message_of_a_write():
    with pytest.raises(StoreError) as raised:
        write()
    return str(raised.value)


def test_a_refused_statement_names_sqlites_version_and_not_the_disk(monkeypatch):
    refuse(monkeypatch, "INSERT")
    message = message_of_a_write()
    assert f"SQLite {sqlite3.sqlite_version}" in message and "disk" not in message


def test_a_locked_store_names_the_other_program(home, monkeypatch):
    write()
    monkeypatch.setattr(database, "BUSY_SECONDS", 0)
    with closing(sqlite3.connect(home / "store.sqlite", isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert "Another program" in message_of_a_write()


def test_a_damaged_store_is_called_so_and_left_as_it_is(old_store):
    old_store.write_bytes(damaged := b"no database" * 100)
    assert "damaged" in message_of_a_write()
    assert old_store.read_bytes() == damaged
