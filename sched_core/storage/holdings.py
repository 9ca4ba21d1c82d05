"""Uploads and drafts in the store, so that they outlast a visit."""

import sqlite3
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from typing import NamedTuple, TypeVar

import msgspec

from sched_core.storage.database import Database
from sched_core.storage.run_file import reading

Body = TypeVar("Body", bound=msgspec.Struct)
BROWSER_DAYS = 400  # As long as its cookie can last.
_ROW = "owner = ? AND browser = ? AND kind = ? AND name = ?"


class Key(NamedTuple):
    kind: str
    name: str
    browser: str = ""  # Empty for what all of the owner's browsers list.


def _put(db: sqlite3.Connection, row: tuple[str, ...], updated: str, body: bytes) -> None:
    """Old versions of SQLite have no upsert, and REPLACE would move the row to the list's end."""
    update = f"UPDATE holdings SET updated = ?, body = ? WHERE {_ROW}"
    if not db.execute(update, (updated, body, *row)).rowcount:
        db.execute("INSERT INTO holdings VALUES (?, ?, ?, ?, ?, ?)", (*row, updated, body))


class Holdings(Database):
    def listed(self, owner: str, browser: str) -> list[Key]:
        """In the order in which they came."""
        with self._transaction() as db:
            query = (
                "SELECT kind, name, browser FROM holdings WHERE owner = ? AND browser IN ('', ?)"
            )
            return [Key(*row) for row in db.execute(f"{query} ORDER BY rowid", (owner, browser))]

    def load(self, owner: str, key: Key, kind: type[Body]) -> Body | None:
        with self._transaction() as db:
            query = f"SELECT body FROM holdings WHERE {_ROW}"
            row = db.execute(query, (owner, key.browser, key.kind, key.name)).fetchone()
        with reading(f"The upload {key.name}"):
            return msgspec.msgpack.decode(row[0], type=kind) if row else None

    def save(self, owner: str, changes: Mapping[Key, msgspec.Struct | None]) -> None:
        """None deletes."""
        now = datetime.now(UTC)
        bodies = {
            key: None if each is None else msgspec.msgpack.encode(each)
            for key, each in changes.items()
        }
        with self._transaction(writes=True) as db:
            oldest = (now - timedelta(BROWSER_DAYS)).isoformat()
            db.execute("DELETE FROM holdings WHERE browser != '' AND updated < ?", (oldest,))
            for (kind, name, browser), body in bodies.items():
                row = owner, browser, kind, name
                if body is None:
                    db.execute(f"DELETE FROM holdings WHERE {_ROW}", row)
                else:
                    _put(db, row, now.isoformat(), body)
            if any(bodies.values()):
                self._check_room(db, owner)
