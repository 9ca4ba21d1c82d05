"""What all visits share: the stores, the queue and the work under way."""

import secrets
from dataclasses import replace
from functools import cache
from threading import Lock

import streamlit as st

import sched_core as sc
from sched_app.state.hosting import Hosting
from sched_core.experiments.memory import expected_bytes
from sched_core.experiments.record import Plan
from sched_core.running.comparison import Comparison
from sched_core.running.compiling import COMPILER
from sched_core.running.cores import local_cores
from sched_core.running.queue import Queue
from sched_core.running.study_run import StudyRun
from sched_core.running.tuning_run import TuningRun
from sched_core.storage.holdings import Holdings
from sched_core.storage.store import Store
from sched_core.storage.study_store import StudyStore

MOST_WAITING = 20  # In each queue.
MOST_UNSAVED = 10  # Finished work that the store refused stays in memory, to be downloaded.
MOST_OF_ONE_VISITOR = 3  # Searches under way at once, on a shared server.
MOST_SHARED_ENTRIES = 10  # Algorithms in one run, on a shared server.
SHARED_STUDY_IN_BUDGETS = 60  # A study on a shared server may take this many of the longest runs.
MOST_FREE_THREADS = 8  # That a search is given unasked.
Work = Comparison | StudyRun | TuningRun


class Server:
    def __init__(self, hosting: Hosting) -> None:
        self.hosting, self.compiler = hosting, COMPILER
        self.runs = Store(most_bytes=hosting.most_disk)
        self.studies = StudyStore(most_bytes=hosting.most_disk)
        self.holdings = Holdings(most_bytes=hosting.most_disk)  # Uploads and drafts.
        self._searches = Queue(max(2, local_cores() // 2), MOST_WAITING)
        self._studies = Queue(1, MOST_WAITING)  # Apart, so that a long study holds up no search.
        self._work: dict[str, Work] = {}
        self._lock = Lock()
        self.secret = secrets.token_bytes(32)  # Signs the cookie of those who gave the password.

    def start(self, work: Work) -> None:
        """Queue it, or raise an InputError that names the limit which it would pass."""
        self.runs.check_room(work.owner)
        if (needed := work.expected_bytes) > (most := self.hosting.most_memory):
            raise sc.InputError(
                f"This server gives a search up to {most / 1e6:,.0f} MB of memory, and this one "
                f"could take {needed / 1e6:,.0f} MB. Run fewer algorithms or jobs at once, or use "
                "your own computer."
            )
        with self._lock:
            self._forget_what_is_stored()
            own = sum(each.owner == work.owner and each.is_running for each in self._work.values())
            if self.hosting.is_shared and own >= MOST_OF_ONE_VISITOR:
                raise sc.InputError(f"You have {own} searches under way. Wait for one, or stop it.")
            queue = self._searches if isinstance(work, Comparison) else self._studies
            work.start(queue, self.compiler)
            self._work[work.id] = work

    def with_free_cores(self, plan: Plan) -> Plan:
        """With a thread for each core that no other work uses, as far as the memory allows."""
        free = local_cores() - sum(map(_cores_of, self.under_way(None)))
        for threads in range(min(free, MOST_FREE_THREADS), plan.budget.threads, -1):
            wider = replace(plan, budget=replace(plan.budget, threads=threads))
            if expected_bytes(wider) <= self.hosting.most_memory:
                return wider
        return plan

    def find(self, work_id: str) -> Work | None:
        """Work that is under way, or that has ended and could not be stored."""
        with self._lock:
            self._forget_what_is_stored()
            return self._work.get(work_id)

    def under_way(self, owner: str | None) -> list[Work]:
        with self._lock:
            return [w for w in self._work.values() if w.is_running and owner in (None, w.owner)]

    def _forget_what_is_stored(self) -> None:
        ended = [key for key, each in self._work.items() if not each.is_running]
        unsaved = [key for key in ended if self._work[key].store_fault][-MOST_UNSAVED:]
        for key in set(ended) - set(unsaved):
            del self._work[key]


def _cores_of(work: Work) -> int:
    if isinstance(work, Comparison):
        return len(work.plan.entries) + work.plan.budget.threads - 1
    return local_cores()  # A study takes what it can get.


_STARTING = Lock()


@cache
def started_server() -> Server:
    return Server(Hosting.from_environment(st.get_option("server.address")))


def server() -> Server:
    """Held by this module, as any browser can ask Streamlit to clear its own caches."""
    with _STARTING:
        return started_server()
