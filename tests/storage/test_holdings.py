from datetime import datetime

import pytest

import sched_core as sc
from sched_core.files.cells.opening import File
from sched_core.files.examples import PLANT
from sched_core.files.orders.draft import Draft
from sched_core.files.orders.editing import edit_cells, keys_of_kind
from sched_core.files.orders.order_book import open_file
from sched_core.files.orders.problem_tables import workbook_bytes
from sched_core.storage import format as stored
from sched_core.storage.database import StoreError
from sched_core.storage.drafts import pack_problem, unpack_problem
from sched_core.storage.holdings import Holdings, Key
from sched_core.storage.store import Store
from tests.records import blind_plan, finished


def through_the_store(problem):
    Holdings().save("a", {Key("problem", "week"): pack_problem(problem)})
    return unpack_problem(Holdings().load("a", Key("problem", "week"), stored.Problem))


def test_a_draft_comes_back_with_its_answers_its_edits_and_its_faults():
    made = workbook_bytes(sc.read(PLANT.path, PLANT.setups))
    for draft in (
        Draft.from_files({"jobs": open_file(File("week.xlsx", made))}),
        Draft.from_instance(sc.generate(5)),
    ):
        first = draft.instance
        draft.change(start=datetime(2025, 5, 6, 8), priorities={"A": 2})
        edit_cells(draft, "Jobs", {1: {2: "77"}}, [], [0])
        edit_cells(draft, keys_of_kind(draft, "setups")[0], {0: {2: "13"}}, [], [])
        assert through_the_store(draft).instance == draft.instance != first
        edit_cells(draft, "Jobs", {0: {2: "soon"}}, [], [])
        back = through_the_store(draft)
        assert (back.instance, back.reading.findings.faults) == (
            draft.instance,
            draft.reading.findings.faults,
        )
        back.undo_edits()
        assert back.instance.minutes.tolist() == first.minutes.tolist()


def test_an_owners_room_is_limited_and_comes_back_on_deleting():
    store, body = Holdings(most_bytes=30_000), stored.File("", bytes(20_000))
    store.save("a", {Key("problem", "one"): body})
    store.save("b", {Key("problem", "one"): body})
    with pytest.raises(StoreError, match=r"keeps 0\.03 MB for each visitor"):
        store.save("a", {Key("problem", "two"): body})
    assert (
        "keeps" in finished(blind_plan(200), store=Store(most_bytes=30_000), owner="a").store_fault
    )
    assert (store.listed("a", ""), Store().listed("a")) == ([Key("problem", "one")], [])
    store.save("a", {Key("problem", "one"): None, Key("problem", "two"): body})
