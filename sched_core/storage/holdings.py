"""Uploads and drafts in the store, so that they outlast a visit."""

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
        bodies = {key: each and msgspec.msgpack.encode(each) for key, each in changes.items()}
        with self._transaction(writes=True) as db:
            oldest = (now - timedelta(BROWSER_DAYS)).isoformat()
            db.execute("DELETE FROM holdings WHERE browser != '' AND updated < ?", (oldest,))
            for (kind, name, browser), body in bodies.items():
                if body is None:
                    db.execute(f"DELETE FROM holdings WHERE {_ROW}", (owner, browser, kind, name))
                else:
                    db.execute(
                        "INSERT INTO holdings VALUES (?, ?, ?, ?, ?, ?) "
                        "ON CONFLICT DO UPDATE SET updated = excluded.updated, body = "
                        "excluded.body",
                        (owner, browser, kind, name, now.isoformat(), body),
                    )
            if any(bodies.values()):
                self._check_room(db, owner)
