"""Where a study's runs are done: in threads here, or on a Dask cluster."""

from collections.abc import Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import suppress
from itertools import product
from queue import Empty, SimpleQueue
from threading import Event
from typing import Any

import msgspec

from sched_core.algorithms.run import Budget
from sched_core.algorithms.solve import compile_for
from sched_core.errors import InputError
from sched_core.experiments.record import Entry, Plan
from sched_core.experiments.study import Study, Task
from sched_core.model.instance import Instance
from sched_core.model.machine import Machine
from sched_core.model.pricing import Pricing
from sched_core.running.comparison import describe_failure, solve_entry
from sched_core.storage.database import instance_from, instance_row
from sched_core.storage.packing import pack_result
from sched_core.storage.study_store import Outcome
from sched_core.version import VERSION

CONNECT_SECONDS = 10


def run_once(
    instance: Instance,
    machine: Machine,
    entry: Entry,
    budget: Budget,
    pricing: Pricing | None,
    stop: Event | None = None,
) -> Outcome | None:
    """None if it was stopped: half a run would bias the study."""
    if stop and stop.is_set():
        return None
    try:
        result = solve_entry(Plan(instance, machine, (entry,), budget, pricing), entry, stop, None)
        packed = msgspec.structs.replace(pack_result(result), pheromones={}, frames=[])
        outcome = Outcome(None, result.seconds, result.points, msgspec.json.encode(packed))
    except Exception as error:  # One failed run spares the rest.
        return Outcome(describe_failure(error))
    return None if result.cancelled else outcome


def _settings(study: Study, task: Task) -> tuple[Machine, Entry, Budget, Pricing | None]:
    return study.machine, study.variants[task.variant].entry, study.budget_for(task), study.pricing


def in_threads(
    study: Study, tasks: list[Task], stop: Event, workers: int
) -> Iterator[tuple[Task, Outcome]]:
    """Kernels release Python's lock, so threads use all cores and share one compiled copy."""
    kinds = {each.is_plain: each for each in study.instances}.values()
    for algorithm, instance in product({entry.algorithm for entry in study.entries}, kinds):
        compile_for(algorithm, instance, study.pricing)
    with ThreadPoolExecutor(workers, "greensched-study") as pool:
        pending = {
            pool.submit(
                run_once, study.instances[task.instance], *_settings(study, task), stop
            ): task
            for task in tasks
        }
        for future in as_completed(list(pending)):
            task = pending.pop(future)
            if outcome := future.result():
                yield task, outcome


def _remote_instance(body: bytes, version: str) -> Instance:
    if version != VERSION:
        raise InputError(f"A worker has greensched {VERSION}, not {version}. Install the same.")
    return instance_from(body)


def on_cluster(
    study: Study, tasks: list[Task], stop: Event, address: str
) -> Iterator[tuple[Task, Outcome]]:
    """Problems and results travel as messages. Dask gives a lost worker's runs to another."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--dask needs the extra "cluster": pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
    ended: SimpleQueue[Any] = SimpleQueue()
    with client:
        # As tasks, not scattered data, so that they outlive the worker that held them.
        problems = [
            client.submit(_remote_instance, instance_row(each)[1], VERSION)
            for each in study.instances
        ]
        pending = {}
        for task in tasks:
            future = client.submit(
                run_once, problems[task.instance], *_settings(study, task), pure=False
            )
            pending[future] = task
            future.add_done_callback(ended.put)
        while pending and not stop.is_set():
            with suppress(Empty):
                future = ended.get(timeout=0.2)
                yield pending.pop(future), _outcome_of(future, address)
            if client.status == "closed":
                raise _lost(address)


def _outcome_of(future: Any, address: str) -> Outcome:
    try:
        outcome: Outcome = future.result()
    except (CancelledError, OSError):
        raise _lost(address) from None
    except Exception as error:  # Such as a run that killed every worker that tried it.
        return Outcome(describe_failure(error))
    return outcome


def _lost(address: str) -> InputError:
    return InputError(
        f"The Dask scheduler at {address} is gone. Finished runs are kept: start the study again."
    )
