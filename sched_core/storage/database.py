"""The SQLite file: where it is, its tables, and transactions on it."""

import hashlib
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import msgspec
from platformdirs import user_data_path

from sched_core.errors import InputError
from sched_core.model.instance import Instance
from sched_core.storage import format as stored
from sched_core.storage.packing import pack_instance
from sched_core.storage.unpacking import unpack_instance

BUSY_SECONDS = 30
_TABLES = (
    "instances (key TEXT PRIMARY KEY, body BLOB NOT NULL)",
    """runs (id TEXT PRIMARY KEY, owner TEXT NOT NULL, name TEXT NOT NULL, created TEXT NOT NULL,
        summary TEXT NOT NULL, instance TEXT NOT NULL REFERENCES instances, view BLOB NOT NULL,
        body BLOB NOT NULL)""",
    """studies (id TEXT PRIMARY KEY, owner TEXT NOT NULL, name TEXT NOT NULL, created TEXT NOT NULL,
        fingerprint TEXT NOT NULL, size INTEGER NOT NULL, body BLOB NOT NULL)""",
    """study_instances (study TEXT NOT NULL REFERENCES studies ON DELETE CASCADE,
        position INTEGER NOT NULL, instance TEXT NOT NULL REFERENCES instances,
        PRIMARY KEY (study, position))""",
    """study_runs (study TEXT NOT NULL REFERENCES studies ON DELETE CASCADE, task TEXT NOT NULL,
        failure TEXT, seconds REAL, points BLOB, body BLOB, PRIMARY KEY (study, task))""",
)


class StoreError(InputError):
    """The store cannot be read or written. It is as it was before."""


def default_path() -> Path:
    return Path(os.environ.get("GREENSCHED_HOME") or user_data_path("greensched")) / "store.sqlite"


class Database:
    """It holds no connection, so any thread may use it."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or default_path()

    @contextmanager
    def _transaction(self, *, writes: bool = False) -> Iterator[sqlite3.Connection]:
        """All or nothing. Reading a store that does not exist yet finds it empty."""
        try:
            if writes:
                self.path.parent.mkdir(parents=True, exist_ok=True)
            with closing(self._connect(writes)) as db:
                db.execute("PRAGMA foreign_keys = ON")
                db.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
                if self._version(db) == 0:
                    for table in _TABLES:
                        db.execute(f"CREATE TABLE {table}")
                    db.execute(f"PRAGMA user_version = {stored.FORMAT}")
                yield db
                db.execute("COMMIT")
        except (sqlite3.Error, OSError) as error:
            reason = error.strerror if isinstance(error, OSError) else error
            raise StoreError(
                f"The store {self.path} cannot be {'written' if writes else 'read'}: {reason}. "
                "Check its disk's space and permissions, or set GREENSCHED_HOME to another folder."
            ) from None

    def _connect(self, writes: bool) -> sqlite3.Connection:
        if writes or self.path.is_file():
            db = sqlite3.connect(self.path, BUSY_SECONDS, isolation_level=None)
            try:
                if self._version(db) or writes:
                    return db
            except (sqlite3.Error, StoreError):
                db.close()
                raise
            db.close()
        return sqlite3.connect(":memory:", isolation_level=None)

    def _version(self, db: sqlite3.Connection) -> int:
        version: int = db.execute("PRAGMA user_version").fetchone()[0]
        if version > stored.FORMAT:
            raise StoreError(
                f"The store {self.path} comes from a newer greensched, and is left as it is. "
                "Update this one, or set GREENSCHED_HOME to another folder."
            )
        return version


def instance_row(instance: Instance) -> tuple[str, bytes]:
    """Runs of one problem share its row."""
    body = msgspec.json.encode(pack_instance(instance))
    return hashlib.sha256(body).hexdigest(), body


def instance_from(body: bytes) -> Instance:
    return unpack_instance(msgspec.json.decode(body, type=stored.Instance))


def drop_unused_instances(db: sqlite3.Connection) -> None:
    db.execute(
        "DELETE FROM instances WHERE key NOT IN "
        "(SELECT instance FROM runs UNION SELECT instance FROM study_instances)"
    )
