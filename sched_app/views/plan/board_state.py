"""What a visit's board shows of the plan: its lanes, its days, and what the last move did."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import streamlit as st
from plotly.io.json import to_json_plotly

import sched_core as sc
from sched_app.state.plan_editor import PlanEditor
from sched_core.metrics.bottleneck import Load, bottlenecks
from sched_core.plots.board.days import ALL, PlanDays, Window
from sched_core.plots.board.figure import Fold, board_spec, folds_of
from sched_core.plots.board.lane_list import Lane, LaneChoice, lanes_of
from sched_core.plots.board.resources import uses_by_lane
from sched_core.plots.time_axis import TimeAxis
from sched_core.reports.plan_sentences import describe_job
from sched_core.reports.run_tables import Figure
from sched_core.running.comparison import Comparison

# Up to these, a plan is taken in at a glance, and controls would only be in the way.
MOST_LANES_AT_A_GLANCE, MOST_JOBS_AT_A_GLANCE = 8, 60


@dataclass(eq=False)
class Drawing:
    """What follows from one plan. It is kept, so that a click does not work it out again."""

    plan: sc.Schedule
    schedule: sc.Schedule  # The same with prices, if it has none of its own.
    is_sent: bool = False
    # What one more would gain: the searches without and with it, or why they could not start.
    trials: dict[Load, list[Comparison] | sc.InputError] = field(default_factory=dict)
    _sentences: dict[int, str] = field(default_factory=dict)
    _figures: dict[tuple[object, ...], str] = field(default_factory=dict)

    @cached_property
    def axis(self) -> TimeAxis:
        """It reaches as far as a window that begins on the plan's last day."""
        spans = [days for span, days in self.days.lengths.items() if span != ALL]
        axis = TimeAxis(self.schedule.instance.calendar, self.schedule.end)
        return axis.longer_by(max(spans, default=0))

    @cached_property
    def lanes(self) -> list[Lane]:
        return lanes_of(self.schedule)

    @cached_property
    def days(self) -> PlanDays:
        return PlanDays.of(self.schedule)

    @cached_property
    def boxes(self) -> list[tuple[object, ...]]:
        """Each job with its lane, its start and its end."""
        schedule, axis = self.schedule, self.axis
        times = axis.places(schedule.starts), axis.places(schedule.ends, ending=True)
        return list(zip(schedule.order.tolist(), schedule.line_of.tolist(), *times, strict=True))

    @cached_property
    def holds(self) -> list[tuple[object, ...]]:
        """The same for each use of a resource that has a lane."""
        boxes, jobs = list[tuple[object, ...]](), self.schedule.order.tolist()
        for lane, uses in uses_by_lane(self.schedule, self.lanes).items():
            begins = self.axis.places([use.begin for use in uses])
            ends = self.axis.places([use.end for use in uses], ending=True)
            times = zip(uses, begins, ends, strict=True)
            boxes += [(jobs[use.position], lane, begin, end) for use, begin, end in times]
        return boxes

    @cached_property
    def links(self) -> list[tuple[int, int]]:
        """Each job with each that follows it."""
        followers = self.schedule.instance.network.followers
        return [(job, each) for job, later in enumerate(followers) for each in later]

    @cached_property
    def bottlenecks(self) -> list[Load]:
        return bottlenecks(self.plan)

    @property
    def has_many_lanes(self) -> bool:
        return len(self.lanes) > MOST_LANES_AT_A_GLANCE

    @property
    def is_large(self) -> bool:
        return self.has_many_lanes or len(self.schedule.order) > MOST_JOBS_AT_A_GLANCE

    def lane_of(self, job: int) -> int:
        return int(self.schedule.line_of[np.argmax(self.schedule.order == job)])

    def about(self, job: int) -> str:
        if job not in self._sentences:
            self._sentences[job] = describe_job(self.plan, job)
        return self._sentences[job]

    def figure(self, folds: list[Fold], with_curves: bool) -> str:
        if (key := (with_curves, *folds)) not in self._figures:
            spec = board_spec(self.schedule, self.axis, folds, with_curves=with_curves)
            self._figures = {key: to_json_plotly(spec)}
        return self._figures[key]


@dataclass
class BoardState:
    drawing: Drawing
    window: Window
    with_curves: bool
    record_id: str
    is_folded: bool = False
    choice: LaneChoice = field(default_factory=LaneChoice)
    # The lane in each row. They stay through edits, or a drop would shuffle them under the hand.
    rows: list[int] = field(default_factory=list)
    searches: int = 0  # Counts the times that the selected job was to be brought into view.
    last_move: tuple[sc.Schedule, str] | None = None  # The plan that it made, and what it did.
    # What the tiles compare with, and its figures at the present prices. Edits change neither.
    baseline: tuple[object, list[Figure]] | None = None
    is_just_dropped: bool = False  # No job has been selected since.

    @property
    def folds(self) -> list[Fold]:
        """What could be folded away."""
        return folds_of(self.drawing.axis, [self.drawing.lanes[at] for at in self.rows])

    def move_that_made(self, plan: sc.Schedule) -> str:
        """In words; empty if something else made it."""
        return self.last_move[1] if self.last_move and self.last_move[0] is plan else ""

    def choose_lanes(self, choice: LaneChoice) -> None:
        self.choice, self.rows = choice, choice.rows(self.drawing.lanes)

    def choose_span(self, span: str, selected: list[int]) -> None:
        self.window = self.window._replace(span=span)
        self.bring_into_view(selected)

    def bring_into_view(self, selected: list[int]) -> None:
        if not selected:
            return
        self.searches += 1
        self.window = self.drawing.days.showing(self.window, selected[0])
        if (lane := self.drawing.lane_of(selected[0])) not in self.rows:
            self.rows = [lane, *self.rows]

    def follow(self, editor: PlanEditor, priced: sc.Schedule) -> None:
        """Take up an edit, an undo or other prices."""
        if editor.schedule is self.drawing.plan and priced.pricing == self.drawing.schedule.pricing:
            return
        names, self.drawing = _names(self.drawing), Drawing(editor.schedule, priced)
        if self.window.span not in self.drawing.days.lengths:
            self.window = self.window._replace(span=ALL)
        if not self.drawing.has_many_lanes or self.choice == LaneChoice():
            self.choose_lanes(LaneChoice())
        elif (new_names := _names(self.drawing)) != names:  # Other resources are scarce now.
            kept = tuple(name for name in self.choice.names if name in new_names)
            self.choose_lanes(self.choice._replace(names=kept))
        self.bring_into_view(editor.selected)


def board_for(editor: PlanEditor, priced: sc.Schedule) -> BoardState:
    """Another run opens on its own days. If it has the same lanes, as after a re-plan, the choice
    of lanes, the folding and the curves stay."""
    board: BoardState | None = st.session_state.get("board_state")
    record_id = f"{editor.record.id}.{editor.based_on}"
    if board is None or board.record_id != record_id:
        old, drawing = board, Drawing(editor.schedule, priced)
        board = BoardState(drawing, drawing.days.opening, not drawing.has_many_lanes, record_id)
        if old and drawing.has_many_lanes and _names(old.drawing) == _names(drawing):
            board.choice, board.is_folded = old.choice, old.is_folded
            board.with_curves = old.with_curves
        board.choose_lanes(board.choice)
        st.session_state.board_state = board
    board.follow(editor, priced)
    return board


def _names(drawing: Drawing) -> list[str]:
    return [lane.name for lane in drawing.lanes]


def board_state() -> BoardState:
    """The one that `board_for` last gave, for callbacks."""
    board: BoardState = st.session_state.board_state
    return board
