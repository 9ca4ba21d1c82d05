"""Saved runs. An `owner` of None stands for the one local user, who may see and change all."""

from datetime import UTC, datetime
from typing import NamedTuple

import msgspec

from sched_core.experiments.record import Record, View
from sched_core.storage import format as stored
from sched_core.storage.database import Database, drop_unused_instances, instance_from, instance_row
from sched_core.storage.packing import pack_run, pack_view
from sched_core.storage.run_file import reading
from sched_core.storage.unpacking import unpack_run
from sched_core.wording.descriptions import describe_run

OWNED = "owner = coalesce(?, owner)"


class Listed(NamedTuple):
    id: str
    name: str
    created: datetime
    summary: str


class Store(Database):
    def save(self, record: Record) -> None:
        key, instance = instance_row(record.plan.instance)
        summary = describe_run(record.results)
        view, body = map(msgspec.json.encode, (pack_view(record.view), pack_run(record)))
        created = record.created.astimezone(UTC).isoformat()
        with self._transaction(writes=True) as db:
            db.execute("INSERT OR IGNORE INTO instances VALUES (?, ?)", (key, instance))
            db.execute(
                "INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                (record.id, record.owner, record.name, created, summary, key, view, body),
            )
            self._check_room(db, record.owner)

    def listed(self, owner: str | None) -> list[Listed]:
        """The last one saved comes first."""
        with self._transaction() as db:
            query = f"SELECT id, name, created, summary FROM runs WHERE {OWNED} ORDER BY rowid DESC"
            rows = db.execute(query, (owner,)).fetchall()
        return [Listed(key, name, datetime.fromisoformat(at), text) for key, name, at, text in rows]

    def load(self, run_id: str) -> Record | None:
        """Whoever knows the id may read the run."""
        with self._transaction() as db:
            row = db.execute(
                "SELECT owner, name, created, view, runs.body, instances.body "
                "FROM runs JOIN instances ON key = instance WHERE id = ?",
                (run_id,),
            ).fetchone()
        if row is None:
            return None
        owner, name, created, view, body, instance = row
        with reading(f"The saved run {name}"):
            record = unpack_run(
                msgspec.json.decode(body, type=stored.Run),
                instance_from(instance),
                msgspec.json.decode(view, type=stored.View),
            )
        record.id, record.owner, record.name = run_id, owner, name
        record.created = datetime.fromisoformat(created)
        return record

    def rename(self, run_id: str, owner: str | None, name: str) -> None:
        with self._transaction(writes=True) as db:
            db.execute(f"UPDATE runs SET name = ? WHERE id = ? AND {OWNED}", (name, run_id, owner))

    def save_view(self, run_id: str, owner: str | None, view: View) -> None:
        body = msgspec.json.encode(pack_view(view))
        with self._transaction(writes=True) as db:
            db.execute(f"UPDATE runs SET view = ? WHERE id = ? AND {OWNED}", (body, run_id, owner))
            self._check_room(db, owner or "")

    def delete(self, run_id: str, owner: str | None) -> None:
        with self._transaction(writes=True) as db:
            db.execute(f"DELETE FROM runs WHERE id = ? AND {OWNED}", (run_id, owner))
            drop_unused_instances(db)
