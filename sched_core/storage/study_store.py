"""Saved studies, each with the runs that have ended."""

from dataclasses import asdict
from datetime import UTC, datetime
from typing import NamedTuple

import msgspec
import numpy as np

from sched_core.experiments.record import new_id
from sched_core.experiments.study import Study
from sched_core.model.arrays import Floats
from sched_core.model.machine import Machine
from sched_core.storage import format as stored
from sched_core.storage.database import Database, drop_unused_instances, instance_from, instance_row
from sched_core.storage.packing import pack_entry
from sched_core.storage.pricings import pack_pricing, unpack_pricing
from sched_core.storage.run_file import reading
from sched_core.storage.store import OWNED, Listed
from sched_core.storage.unpacking import unpack_entry


class Outcome(NamedTuple):
    """`body` is the whole result in the stored format; once stored, it is loaded when needed."""

    failure: str | None
    seconds: float = 0.0
    points: Floats = np.empty((0, 2))
    body: bytes | None = None


class StudyStore(Database):
    def register(self, study: Study, owner: str) -> str:
        """The id of the owner's same study, or of a new one with all their runs that fit it."""
        with self._transaction(writes=True) as db:
            query = "SELECT id FROM studies WHERE owner = ? AND fingerprint = ?"
            if row := db.execute(query, (owner, study.fingerprint)).fetchone():
                return str(row[0])
            study_id, created = new_id(), datetime.now(UTC).isoformat()
            db.execute(
                "INSERT INTO studies VALUES (?, ?, ?, ?, ?, ?, ?)",
                (
                    study_id,
                    owner,
                    study.name,
                    created,
                    study.fingerprint,
                    _runs(study),
                    _pack(study),
                ),
            )
            for position, (key, body) in enumerate(map(instance_row, study.instances)):
                db.execute("INSERT OR IGNORE INTO instances VALUES (?, ?)", (key, body))
                db.execute(
                    "INSERT INTO study_instances VALUES (?, ?, ?)", (study_id, position, key)
                )
            db.executemany(
                "INSERT OR IGNORE INTO study_runs SELECT ?, task, failure, seconds, points, "
                "study_runs.body FROM studies CROSS JOIN study_runs ON study = id "
                "WHERE owner = ? AND task = ? AND failure IS NULL LIMIT 1",
                ((study_id, owner, task.key) for task in study.tasks),
            )
            self._check_room(db, owner)
        return study_id

    def add(self, study_id: str, task: str, outcome: Outcome) -> None:
        failure, seconds, points, body = outcome
        row = study_id, task, failure, seconds, points.astype("<f8").tobytes(), body
        with self._transaction(writes=True) as db:
            db.execute("INSERT OR REPLACE INTO study_runs VALUES (?, ?, ?, ?, ?, ?)", row)

    def outcomes(self, study_id: str) -> dict[str, Outcome]:
        with self._transaction() as db:
            query = "SELECT task, failure, seconds, points FROM study_runs WHERE study = ?"
            return {
                task: Outcome(failure, seconds, np.frombuffer(points, "<f8").reshape(-1, 2))
                for task, failure, seconds, points in db.execute(query, (study_id,))
            }

    def bodies(self, study_id: str, tasks: list[str]) -> dict[str, bytes]:
        with self._transaction() as db:
            query = "SELECT task, body FROM study_runs WHERE study = ? AND task = ?"
            return dict(row for task in tasks for row in db.execute(query, (study_id, task)))

    def load(self, study_id: str) -> tuple[Study, str] | None:
        """The study and its owner. Whoever knows the id may read it."""
        with self._transaction() as db:
            row = db.execute("SELECT owner, body FROM studies WHERE id = ?", (study_id,)).fetchone()
            problems = db.execute(
                "SELECT body FROM study_instances JOIN instances ON key = instance "
                "WHERE study = ? ORDER BY position",
                (study_id,),
            ).fetchall()
        if row is None:
            return None
        with reading("The saved study"):
            data = msgspec.json.decode(row[1], type=stored.Study)
            study = Study(
                data.name,
                tuple(instance_from(body) for (body,) in problems),
                tuple(map(unpack_entry, data.entries)),
                tuple(data.seeds),
                data.seconds,
                data.iterations,
                {name: tuple(values) for name, values in data.grid.items()},
                Machine.from_mapping(data.machine, "The machine"),
                data.version,
                data.objective,
                unpack_pricing(data.terms) if data.terms else None,
            )
        return study, row[0]

    def listed(self, owner: str | None) -> list[Listed]:
        with self._transaction() as db:
            rows = db.execute(
                "SELECT id, name, created, size, (SELECT count(*) FROM study_runs WHERE study "
                "= id) "
                f"FROM studies WHERE {OWNED} ORDER BY rowid DESC",
                (owner,),
            ).fetchall()
        return [
            Listed(key, name, datetime.fromisoformat(at), f"{done:,} of {size:,} runs")
            for key, name, at, size, done in rows
        ]

    def delete(self, study_id: str, owner: str | None) -> None:
        with self._transaction(writes=True) as db:
            db.execute(f"DELETE FROM studies WHERE id = ? AND {OWNED}", (study_id, owner))
            drop_unused_instances(db)


def _runs(study: Study) -> int:
    return len({task.key for task in study.tasks})


def _pack(study: Study) -> bytes:
    return msgspec.json.encode(
        stored.Study(
            study.name,
            asdict(study.machine),
            list(map(pack_entry, study.entries)),
            {name: list(values) for name, values in study.grid.items()},
            list(study.seeds),
            study.seconds,
            study.iterations,
            study.version,
            study.objective,
            pack_pricing(study.pricing) if study.pricing else None,
        )
    )
