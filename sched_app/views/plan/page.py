"""The page's flow: tools, what the edits change, the board, and the plan beside the front."""

from dataclasses import replace

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.charts import show_chart
from sched_app.parts.running import controls_area, show_live, show_notices, show_share, show_stop
from sched_app.parts.schedule_charts import show_closest, show_figures, show_job_table, versus
from sched_app.parts.widgets import show_faults, show_tabs
from sched_app.state.curves import is_made_up
from sched_app.state.navigation import go_to
from sched_app.state.plan_editor import PlanEditor, can_update, editor_for, plan_editor
from sched_app.state.price_settings import price_settings
from sched_app.state.run_state import run_state
from sched_app.views.plan.board_controls import has_controls, show_controls
from sched_app.views.plan.board_state import BoardState, board_for
from sched_app.views.plan.board_view import show_board, show_search, show_selection
from sched_app.views.plan.bottleneck_view import show_bottleneck
from sched_app.views.plan.events_view import show_events
from sched_app.views.plan.searching import replan_the_rest, show_own_sequence, show_update
from sched_core.experiments.record import Record
from sched_core.metrics.baseline import baseline_of
from sched_core.plots.front import close_view, edited_front_figure, is_one_point
from sched_core.reports.plan_sentences import describe_moves
from sched_core.reports.run_tables import plan_figures
from sched_core.reports.sentences import describe_answer, describe_plan
from sched_core.reports.what_if.trade_off import describe_no_trade_off
from sched_core.wording.descriptions import name_prices
from sched_core.wording.meter import broken_rules


def show_plan(instance: sc.Instance, machine: sc.Machine) -> None:
    run = run_state()
    with st.container():
        show_notices({}, "")
        if run.closest:
            show_closest(run.closest)
        if run.record and not run.live and can_update(run.record, instance):
            show_update(run.record, instance, machine)
    if run.live:
        show_stop(run.live)
        show_live(run.live)
    elif run.record:
        _show_editing(run.record, instance, machine)
    else:
        st.markdown("##### There is no plan to edit yet.", anchors=False)
        st.button(
            "Find schedules on Explore",
            on_click=go_to,
            args=("explore",),
            type="primary",
            icon=":material/arrow_forward:",
        )
        show_own_sequence(instance, machine)


def _priced(schedule: sc.Schedule) -> sc.Schedule:
    """At the prices and with the site that it was planned for, or else with those chosen on Energy
    prices. A cap is a rule only of a run that was planned for it."""
    pricing = schedule.pricing
    if pricing and pricing.prices:
        return schedule
    now = price_settings().scenario(schedule.machine)
    has_own_site = pricing and pricing.site != sc.Site()
    site = pricing.site if pricing and has_own_site else replace(now.site, power_cap=None)
    return schedule.under(schedule.machine, sc.Pricing(now.prices, site=site))


@st.fragment
def _show_editing(record: Record, instance: sc.Instance, machine: sc.Machine) -> None:
    """A drop reruns only this, and the headline and the tiles are sent before all else."""
    if run_state().live or run_state().faults != st.session_state.setdefault("plan_faults", []):
        st.session_state.plan_faults = list(run_state().faults)
        st.rerun()  # A search was started from here, or refused: that shows outside the fragment.
    editor = editor_for(record)
    board = board_for(editor, _priced(editor.schedule))
    priced = board.drawing.schedule
    with st.container(key="plan", gap="xsmall"):
        tools = st.container()
        with st.container(key="headline", gap=None, vertical_alignment="center"):
            _show_headline(record, board)
        _show_tiles(record, board)
        controls = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
        with st.container():
            show_board(editor, board)
        buttons = st.container(
            key="job_buttons", horizontal=True, vertical_alignment="center", gap="xsmall"
        )
        with st.container():
            _show_outcome(editor, board)
    is_tied = editor.schedule.instance.is_tied
    with controls if has_controls(board) or is_tied else buttons:
        show_search(editor, with_families=board.drawing.is_large)
        if is_tied:
            show_bottleneck(board.drawing)
        if has_controls(board):
            show_controls(board)
    if editor.selected:
        with buttons:
            show_selection(editor)
    with tools, controls_area("Change this plan, or share"):
        _show_tools(editor)
    st.caption(
        "Shift and a click select a run of jobs. With the chart in focus, the arrow keys select, "
        "and with Ctrl they move. Drag across the background to zoom; a double click zooms out."
    )
    views = {
        "Beside the front": lambda: _show_front(editor),
        "Jobs": lambda: show_job_table(priced),
        "Your own sequence": lambda: show_own_sequence(instance, machine),
    }
    show_tabs(views, "plan_view")
    run_state().save_view()


def _is_being_edited(record: Record) -> bool:
    """The planner sees what the edits change; who follows a link, what the whole plan gains."""
    return bool(record.edit) and not run_state().is_shared_link


def _show_tiles(record: Record, board: BoardState) -> None:
    priced, unit_of = board.drawing.schedule, record.plan.instance
    if record.edit and _is_being_edited(record):
        title, before = f"no. {record.edit.based_on + 1}", record.chosen.schedule
    else:
        title, before = baseline_of(record.recommended, record.results)
    assert priced.pricing and priced.pricing.prices
    made_up, against = is_made_up(priced.pricing.prices), (title, priced.pricing)
    if not board.baseline or board.baseline[0] != against:
        board.baseline = against, plan_figures(_priced(before), unit_of, made_up)
    show_figures(plan_figures(priced, unit_of, made_up), board.baseline[1], versus(title))


def _show_headline(record: Record, board: BoardState) -> None:
    name, plan = record.recommended_name, record.recommended
    if _is_being_edited(record):
        headline = board.move_that_made(plan) or describe_plan(name, plan)
    else:
        headline = board.move_that_made(plan) or describe_answer(name, plan, record.results)
    st.markdown(f"**{plain(headline)}**")
    if start := record.plan.start:
        notes = [*start.notes, describe_moves(start.schedule, record.chosen.schedule)]
        area = st.container()
        if record.edit and start.notes:  # They have been read, and the board needs the room.
            area = st.popover("What changed before your edits", type="tertiary")
        area.caption("  \n".join(map(plain, notes)))
    if (other := record.view.edit) and not record.edit:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(
                f"Your edited plan of no. {other.based_on + 1} is kept until you change this one.",
                width="content",
            )
            st.button(
                "Go back to it",
                type="tertiary",
                on_click=lambda: plan_editor().record.choose(other.based_on),
            )
    if not run_state().may_save:
        st.caption("You are looking at a shared plan: your changes here are not saved.")


def _show_outcome(editor: PlanEditor, board: BoardState) -> None:
    if editor.faults:
        show_faults(editor.faults)
    elif broken := broken_rules(editor.schedule):
        st.warning(
            plain(
                f"{editor.message} It now breaks rules: {'; '.join(broken[:5])}. Re-plan the rest "
                "may mend that."
            )
        )
    else:
        about = ""
        # After a drop the headline speaks, and the search for a better place would hold it up.
        is_said = board.is_just_dropped and board.move_that_made(editor.schedule)
        if len(editor.selected) == 1 and not is_said:
            about = board.drawing.about(editor.selected[0])
        if text := f"{editor.message} {about}".strip():
            st.markdown(plain(text))
        else:
            st.caption(
                "Drag a job to another place, or click it to pin it and to see why it is late."
            )


def _show_tools(editor: PlanEditor) -> None:
    st.button(
        "Undo",
        on_click=lambda: plan_editor().undo(),
        disabled=not editor.undo_stack,
        icon=":material/undo:",
    )
    st.button(
        "Redo",
        on_click=lambda: plan_editor().redo(),
        disabled=not editor.redo_stack,
        icon=":material/redo:",
    )
    show_events(editor)
    st.space("stretch")
    st.button(
        "Re-plan the rest", type="primary", icon=":material/play_arrow:", on_click=replan_the_rest,
        help="Searches from this plan and keeps its pins. This run stays on Saved.",
    )  # fmt: skip
    show_share()


def _show_front(editor: PlanEditor) -> None:
    record = editor.record
    edited = record.edit.schedule if record.edit else None
    results, began_as = record.results, record.chosen.schedule
    if edited or not is_one_point(results):
        view = close_view(results, began_as)
        show_chart(edited_front_figure(results, view, began_as, edited), "plan_front")
        note = "The ring is the schedule that this plan began as."
    else:
        note = describe_no_trade_off(results)
    pricing = _priced(editor.schedule).pricing
    assert pricing and pricing.prices
    st.caption(plain(f"{note} The bill is at {name_prices(pricing.prices)}."))
    if record.edit:
        st.button(
            "Discard all edits", on_click=lambda: plan_editor().discard(), icon=":material/delete:"
        )
