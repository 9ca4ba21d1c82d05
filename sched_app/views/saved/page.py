"""The Saved page: listing, naming, reopening, comparing, re-running and deleting runs."""

from collections.abc import Callable

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.sharing import show_sharing
from sched_app.parts.sign_in import private_link
from sched_app.parts.uploads import show_uploader
from sched_app.parts.widgets import kept, local_time, show_faults, show_wrapped
from sched_app.state.navigation import go_to
from sched_app.state.run_state import run_state
from sched_app.state.server import server
from sched_app.state.visitor import owner
from sched_core.experiments.record import Record
from sched_core.plots.front import close_view, front_figure
from sched_core.plurals import counted
from sched_core.reports.several_runs import best_fronts, runs_side_by_side
from sched_core.running.comparison import Comparison
from sched_core.storage.store import Listed

ROWS_A_PAGE, MOST_COMPARED = 8, 6


def _ticked() -> dict[str, None]:
    ticked: dict[str, None] = st.session_state.setdefault("ticked", {})
    return ticked


def _safely(action: Callable[..., object], *arguments: object) -> None:
    """For callbacks, whose errors would otherwise end the page."""
    try:
        action(*arguments)
    except sc.InputError as error:
        st.session_state.saved_faults = error.faults


def show_saved() -> None:
    listed = server().runs.listed(owner())
    heading, importing = st.columns([3, 2], gap="medium")
    with importing:
        show_uploader(
            "Import a colleague's run file", "saved", "Under Share, a run offers its run file."
        )
    with heading:
        where = "for this browser, on the server" if owner() else "on this computer"
        st.markdown(f"**{counted(len(listed), 'run')} saved {where}.**")
        st.caption(
            "Every run is saved as it ends. Tick two or more to compare them. Studies are listed "
            "on their own page."
        )
        if who := owner():
            _show_private_link(who)
        wanted = st.text_input(
            "Find",
            placeholder="Find by name or content",
            label_visibility="collapsed",
            icon=":material/search:",
            **kept("find", ""),
        )
    if faults := st.session_state.pop("saved_faults", None):
        show_faults(faults)
    for work in server().under_way(owner()):
        if isinstance(work, Comparison):
            st.button(
                f"Under way: {plain(work.plan.instance.name)}", f"watch.{work.id}",
                icon=":material/hourglass_top:", on_click=_open, args=(work.id,),
            )  # fmt: skip
    found = [
        each
        for each in listed
        if (wanted or "").casefold() in f"{each.name} {each.summary}".casefold()
    ]
    if not found:
        st.info(
            "No run matches." if listed else "Press Run on Explore, and the result appears here."
        )
    rows, pages = st.container(), -(-len(found) // ROWS_A_PAGE)
    page = st.pagination(pages, key=f"saved_page.{pages}") if pages > 1 else 1
    with rows:
        _show_comparison([each.id for each in listed if each.id in _ticked()])
        for each in found[(page - 1) * ROWS_A_PAGE :][:ROWS_A_PAGE]:
            _show_row(each)


def _show_private_link(who: str) -> None:
    store = server().runs
    with st.popover("Your private link", icon=":material/key:"), st.container(width=440):
        st.caption(
            "Bookmark it. It brings this list back in another browser, or when this one has "
            "forgotten you, as Safari does after a week. Whoever has it can change and delete your "
            "runs, so do not send it."
        )
        st.code(private_link(), None, wrap_lines=True)
        st.caption(
            f"You use {store.used_bytes(who) / 1e6:,.1f} of your {store.most_bytes / 1e6:,g} MB on "
            "this server."
        )


def _show_row(run: Listed) -> None:
    def tick() -> None:
        if _ticked().pop(run.id, True):
            _ticked()[run.id] = None

    with st.container(
        border=True, horizontal=True, vertical_alignment="center", key=f"run_{run.id}"
    ):
        st.checkbox(
            "Compare",
            run.id in _ticked(),
            f"tick.{run.id}",
            on_change=tick,
            label_visibility="collapsed",
        )
        st.markdown(
            f"**{plain(run.name)}** · {local_time(run.created)}  "
            f"\n:small[:gray[{plain(run.summary)}]]",
            width="stretch",
        )
        st.button("Open", f"open.{run.id}", on_click=_open, args=(run.id,))
        sharing = st.popover("Share", key=f"share.{run.id}", on_change="rerun")
        if sharing.open and (record := server().runs.load(run.id)):
            with sharing:
                show_sharing(record)
        with st.popover("More", key=f"more.{run.id}"):
            _show_actions(run)


def _show_actions(run: Listed) -> None:
    key = f"name.{run.id}"
    st.text_input(
        "Name",
        run.name,
        120,
        key,
        on_change=lambda: _safely(_rename, run.id, st.session_state[key]),
    )
    st.button(
        "Run again",
        f"again.{run.id}",
        "With the same settings, as a new run.",
        on_click=_run_again,
        args=(run.id,),
        icon=":material/replay:",
    )
    # No icon: Streamlit swaps it for an arrow under the pointer, which can swallow the click.
    with st.expander("Delete"):
        st.caption("Its link stops working. This cannot be undone.")
        st.button("Delete for good", f"delete.{run.id}", on_click=_safely, args=(_delete, run.id))


def _open(run_id: str) -> None:
    run_state().open(run_id)
    go_to("explore")


def _run_again(run_id: str) -> None:
    _open(run_id)
    if (record := run_state().record) and record.id == run_id:
        run_state().start(record.plan)


def _rename(run_id: str, name: str) -> None:
    if name := name.strip():
        server().runs.rename(run_id, owner(), name)
        if (record := run_state().record) and record.id == run_id:
            record.name = name


def _delete(run_id: str) -> None:
    server().runs.delete(run_id, owner())
    if (record := run_state().record) and record.id == run_id:
        run_state().record = None


def _show_comparison(ids: list[str]) -> None:
    if len(ids) < 2:
        return
    records: list[Record] = list(filter(None, map(server().runs.load, ids[:MOST_COMPARED])))
    labelled = {f"{at}. {each.name}": each for at, each in enumerate(records, start=1)}
    title = "**Each run's chosen schedule, newest first**"
    if len(ids) > MOST_COMPARED:
        title += f" (the first {MOST_COMPARED})"
    st.markdown(title)
    show_wrapped(runs_side_by_side(labelled))
    if fronts := best_fronts(labelled):
        show_chart(front_figure(fronts, close_view(fronts)), "saved_fronts")
    else:
        st.caption(
            "These runs differ in their jobs or in what they minimise, so their fronts share no "
            "chart."
        )
