"""The SQLite file: where it is, its tables, and transactions on it."""

import hashlib
import math
import os
import shutil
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
_FAULTS_OF_THE_DISK = (
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_PERM,
    sqlite3.SQLITE_READONLY,
)
_FORMAT_1 = (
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
_FORMAT_2 = (
    """holdings (owner TEXT NOT NULL, browser TEXT NOT NULL, kind TEXT NOT NULL, name TEXT NOT NULL,
        updated TEXT NOT NULL, body BLOB NOT NULL, PRIMARY KEY (owner, browser, kind, name))""",
)
_BYTES_OF_OWNER = """
    SELECT total(size) FROM (
        SELECT length(body) + length(view) AS size FROM runs WHERE owner = :owner
        UNION ALL SELECT length(body) FROM holdings WHERE owner = :owner
        UNION ALL SELECT length(study_runs.body) + length(points)
            FROM studies JOIN study_runs ON study = id WHERE owner = :owner
        UNION ALL SELECT length(body) FROM instances WHERE key IN (
            SELECT instance FROM runs WHERE owner = :owner
            UNION SELECT instance FROM studies JOIN study_instances ON study = id
                WHERE owner = :owner
        )
    )"""


def _migrate(db: sqlite3.Connection, version: int, writes: bool) -> None:
    """Each format has only added tables. A reader gets empty ones, and leaves the file as it is."""
    for tables in (_FORMAT_1, _FORMAT_2)[version:]:
        for table in tables:
            db.execute(f"CREATE {'' if writes else 'TEMP '}TABLE {table}")
    if writes and version < stored.FORMAT:
        db.execute(f"PRAGMA user_version = {stored.FORMAT}")


def _keep_copy(store: Path, version: int) -> None:
    """The release that wrote the store cannot open it once it is migrated, but opens this copy.

    The caller holds the write lock. SQLite makes the copy, as closing a plain file handle on the
    store would give that lock up.
    """
    copy = store.with_suffix(f".format-{version}{store.suffix}")
    unfinished = copy.with_suffix(".unfinished")
    try:
        unfinished.write_bytes(b"")
        shutil.copymode(store, unfinished)
        with (
            closing(sqlite3.connect(store, timeout=BUSY_SECONDS)) as source,
            closing(sqlite3.connect(unfinished)) as target,
        ):
            source.backup(target)
        unfinished.replace(copy)
    finally:
        unfinished.unlink(missing_ok=True)


def _advice_on(error: sqlite3.Error | OSError) -> str:
    # The low byte is the primary code. Errors that Python's own module raises have none.
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if isinstance(error, OSError) or code in _FAULTS_OF_THE_DISK:
        return "Check its disk's space and permissions, or set GREENSCHED_HOME to another folder."
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return "Another program is using it. Close that, or try again."
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return "The file is damaged. Put a backup in its place, or move it away to begin anew."
    return (
        f"SQLite {sqlite3.sqlite_version} refused the request. If that version is old, use a "
        "Python with a newer one; otherwise the fault is greensched's."
    )


class StoreError(InputError):
    """The store cannot be read or written. It is as it was before."""


def default_path() -> Path:
    return Path(os.environ.get("GREENSCHED_HOME") or user_data_path("greensched")) / "store.sqlite"


class Database:
    """It holds no connection, so any thread may use it. Each owner may fill `most_bytes`."""

    def __init__(self, path: Path | None = None, most_bytes: float = math.inf) -> None:
        self.path, self.most_bytes = path or default_path(), most_bytes

    def used_bytes(self, owner: str) -> int:
        with self._transaction() as db:
            return int(db.execute(_BYTES_OF_OWNER, {"owner": owner}).fetchone()[0])

    def check_room(self, owner: str, wanted: int = 1) -> None:
        if self.most_bytes < math.inf:
            with self._transaction() as db:
                self._check_room(db, owner, wanted)

    def _check_room(self, db: sqlite3.Connection, owner: str, wanted: int = 0) -> None:
        """At the end of a write, it undoes one that went over the limit."""
        if self.most_bytes == math.inf:
            return
        total = db.execute(_BYTES_OF_OWNER, {"owner": owner}).fetchone()[0] + wanted
        if total > self.most_bytes:
            raise StoreError(
                f"This server keeps {self.most_bytes / 1e6:,g} MB for each visitor, and you would "
                f"have {total / 1e6:,.1f} MB. Delete runs, studies or uploads that you no longer "
                "need."
            )

    @contextmanager
    def _transaction(self, *, writes: bool = False) -> Iterator[sqlite3.Connection]:
        """All or nothing. Reading a store that does not exist yet finds it empty."""
        try:
            if writes:
                self.path.parent.mkdir(parents=True, exist_ok=True)
            with closing(self._connect(writes)) as db:
                db.execute("PRAGMA foreign_keys = ON")
                db.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
                version = self._version(db)
                if writes and 0 < version < stored.FORMAT:
                    _keep_copy(self.path, version)
                _migrate(db, version, writes)
                yield db
                db.execute("COMMIT")
        except (sqlite3.Error, OSError) as error:
            reason = error.strerror if isinstance(error, OSError) else error
            raise StoreError(
                f"The store {self.path} cannot be {'written' if writes else 'read'}: {reason}. "
                f"{_advice_on(error)}"
            ) from None

    def _connect(self, writes: bool) -> sqlite3.Connection:
        if writes or self.path.is_file():
            db = sqlite3.connect(self.path, timeout=BUSY_SECONDS, isolation_level=None)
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
