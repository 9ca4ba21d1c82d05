"""A schedule with a lane for each line, coloured by family. Shapes tell the rest apart."""

from itertools import cycle
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from sched_core.files.orders.tidy.stages.attributes import JOINT
from sched_core.model.arrays import Flags, Floats
from sched_core.model.instance import Instance
from sched_core.model.rates import Timeline
from sched_core.model.rules.pin import pinned_to
from sched_core.model.rules.rule import Place
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import describe_breaches
from sched_core.plots.board.lane_list import lanes_of
from sched_core.plots.board.resources import resource_bars
from sched_core.plots.curves import over_curves
from sched_core.plots.stops import closed_traces, downtime_traces, freeze_shapes
from sched_core.plots.style import NEUTRAL, PIN_COLOUR, STATE_COLOURS, Spec, literal
from sched_core.plots.time_axis import TimeAxis
from sched_core.wording.amounts import due_texts, length, moments
from sched_core.wording.job_rules import rule_notes
from sched_core.wording.lateness import late_texts

# Paul Tol's light scheme and three more: dark names are readable on each, in both themes.
FAMILY_COLOURS = (
    "#77AADD", "#EE8866", "#EEDD88", "#FFAABB", "#44BB99", "#99DDFF",
    "#BBCC33", "#C9A7EB", "#AAAA00", "#DDDDDD", "#E0B589", "#8FD3C7",
)  # fmt: skip
_NAMED = {"blue": "#77AADD", "red": "#EE8866", "yellow": "#EEDD88", "green": "#44BB99"}
_NAMED |= {"pink": "#FFAABB", "clear": "#99DDFF", "white": "#F6F6F2", "black": "#7C8089"}
LATE_COLOUR, INK = STATE_COLOURS["Processing, late"], "#1B1E28"
MOST_NAMED_BARS, BAR_HEIGHT, CURVE_PIXELS = 1500, 0.62, 52
LONGEST_KEY = 24
_EDGE = {"color": "rgba(27, 30, 40, 0.55)", "width": 0.6}
_NAMED_INSIDE = {
    "textposition": "inside", "insidetextanchor": "middle", "textfont": {"color": INK, "size": 11},
}  # fmt: skip
_HOVER = "%{hovertext}<extra></extra>"


def lanes_spec(
    schedule: Schedule, until_minutes: float | None = None, height: int | None = None
) -> Spec:
    """The lanes share `height` while each keeps room for a name."""
    instance, lanes = schedule.instance, lanes_of(schedule)
    axis = TimeAxis(instance.calendar, max(until_minutes or schedule.end, 1.0))
    curves = 2 if schedule.pricing and schedule.is_priced else 1
    wanted = height - 90 - curves * CURVE_PIXELS if height else 56 * len(lanes) + 40
    rows = {
        "tickvals": list(range(len(lanes))),
        "ticktext": [lane.label for lane in lanes],
        "range": [len(lanes) - 0.5, -0.5],
        "fixedrange": True,
    }
    pixels = max(wanted, 26 * len(lanes))
    spec = over_curves(schedule, axis, lane_traces(schedule, axis), rows, pixels, CURVE_PIXELS)
    spec["layout"]["shapes"] += freeze_shapes(instance, axis)
    spec["layout"] |= {"uniformtext": {"mode": "hide", "minsize": 10}, "uirevision": instance.name}
    spec["layout"]["legend"] |= {"font": {"size": 11}, "itemclick": False, "itemdoubleclick": False}
    return spec


def lane_traces(schedule: Schedule, axis: TimeAxis) -> list[Spec]:
    """The jobs come first. Each `y` is a lane's index in `lanes_of`, give or take under a half."""
    timeline = schedule.timeline
    return [
        *_jobs(schedule, timeline, axis),
        *_resources(schedule, axis),
        *_gaps(schedule, timeline, axis),
        *closed_traces(schedule.instance, axis),
        *downtime_traces(schedule.instance, axis),
        *_marks(schedule, timeline, axis),
    ]


def _bars(
    schedule: Schedule, axis: TimeAxis, shown: Flags, begins: Floats, ends: Floats
) -> tuple[list[int], Spec]:
    """Each bar's position in the schedule, and the trace."""
    rows = np.flatnonzero(shown)
    spans, bases, widths = axis.bars_on_lines(schedule, rows, begins, ends)
    trace = {
        "type": "bar",
        "orientation": "h",
        "y": schedule.line_of[rows[spans]],
        "base": bases,
        "x": widths,
    }
    return rows[spans].tolist(), trace | {"hovertemplate": _HOVER}


class _JobTexts(NamedTuple):
    """The rows of a hover text that are the same wherever the job is placed."""

    heading: str
    due: list[str]
    last: list[str]


# Each drop on the board draws another plan of the same problem.
_JOB_TEXTS = WeakKeyDictionary[Instance, list[_JobTexts]]()


def _job_texts(instance: Instance) -> list[_JobTexts]:
    if known := _JOB_TEXTS.get(instance):
        return known
    notes, texts = {place: rule_notes(instance, place) for place in Place}, []
    for at, (job, due) in enumerate(zip(instance.jobs, due_texts(instance), strict=True)):
        heading = f"<b>{literal(job.name)}</b>"
        if job.family:
            heading += f" · {literal(job.family)}"
        due_row = ", ".join([f"Due at {due}" if due else "No due time", *notes[Place.WITH_DUE][at]])
        rows = [*notes[Place.BEFORE_DUE][at], due_row], notes[Place.LAST][at]
        texts.append(_JobTexts(heading, *(list(map(literal, each)) for each in rows)))
    _JOB_TEXTS[instance] = texts
    return texts


def _hover_texts(schedule: Schedule) -> list[str]:
    calendar, jobs = schedule.instance.calendar, _job_texts(schedule.instance)
    starts, ends = moments(calendar, schedule.starts), moments(calendar, schedule.ends, ending=True)
    texts = []
    for job, start, end, late in zip(
        schedule.order.tolist(), starts, ends, late_texts(schedule), strict=True
    ):
        heading, due, last = jobs[job]
        lateness = [f"<b>{late}</b>"] if late else []
        texts.append("<br>".join([heading, f"{start} to {end}", *due, *lateness, *last]))
    return texts


def _colours(instance: Instance) -> tuple[dict[str, str], list[str]]:
    """Those of the legend, and of each job. They go by family, or where too many families are made
    up of attributes, as "Red / Cups" is, by the first. One named after a colour gets that one."""
    groups = [job.family or "" for job in instance.jobs]
    if len(set(groups) - {""}) > len(FAMILY_COLOURS):
        groups = [family.partition(JOINT)[0] for family in groups]
    names = sorted(set(groups) - {""})
    named = {each: _NAMED[each.casefold()] for each in names if each.casefold() in _NAMED}
    free = cycle([each for each in FAMILY_COLOURS if each not in named.values()])
    legend = {name: named.get(name) or next(free) for name in names}
    return legend, [legend.get(group, FAMILY_COLOURS[0]) for group in groups]


def _telling_parts(families: list[str]) -> list[str]:
    """Of names such as "Mould 1 / Grey / Crate", one attribute if that tells them all apart."""
    attributes = [family.split(JOINT) for family in families]
    if len(set(map(len, attributes))) == 1:
        for names in zip(*attributes, strict=True):
            if len(set(names)) == len(families) > 1:
                return list(names)
    return families


def _shortened(name: str) -> str:
    """In the middle, since long names often differ only in their ends."""
    half = LONGEST_KEY // 2
    return name if len(name) <= LONGEST_KEY else f"{name[:half]}…{name[1 - half :]}"


def _jobs(schedule: Schedule, timeline: Timeline, axis: TimeAxis) -> list[Spec]:
    jobs = schedule.instance.jobs
    legend, colours = _colours(schedule.instance)
    rows, trace = _bars(schedule, axis, np.ones(len(jobs), bool), timeline.starts, timeline.ends)
    shown, texts = [jobs[job] for job in schedule.order[rows]], _hover_texts(schedule)
    trace |= {
        "name": "Jobs", "showlegend": False, "width": BAR_HEIGHT,
        "hovertext": [texts[row] for row in rows],
        "marker": {
            "color": [colours[job] for job in schedule.order[rows]],
            "line": _EDGE,
        },
    }  # fmt: skip
    if len(rows) <= MOST_NAMED_BARS:
        trace |= _NAMED_INSIDE | {"text": [literal(job.name[:24]) for job in shown]}
    keys = [
        {
            "type": "scatter",
            "mode": "markers",
            "x": [None],
            "y": [None],
            "name": literal(_shortened(name)),
            "meta": literal(name),  # The board's key has room for all of it.
            "marker": {"color": colour, "symbol": "square", "size": 11, "line": _EDGE},
        }
        for name, colour in zip(_telling_parts(list(legend)), legend.values(), strict=True)
    ]
    if len(keys) > len(FAMILY_COLOURS):  # Colours then repeat, and a legend would mislead.
        return [trace]
    return [trace, *keys]


def _resources(schedule: Schedule, axis: TimeAxis) -> list[Spec]:
    if not schedule.instance.capacities:
        return []
    _, colours = _colours(schedule.instance)
    by_position = [colours[job] for job in schedule.order]
    if not (bars := resource_bars(schedule, lanes_of(schedule), axis, by_position)):
        return []
    bars["marker"] |= {"line": _EDGE, "opacity": 0.7}
    if len(bars["y"]) > MOST_NAMED_BARS:
        del bars["text"]
    trace = {
        "type": "bar", "orientation": "h", "name": "Resources", "showlegend": False,
        "width": BAR_HEIGHT, "hovertemplate": _HOVER,
    }  # fmt: skip
    return [trace | _NAMED_INSIDE | bars]


def _gaps(schedule: Schedule, timeline: Timeline, axis: TimeAxis) -> list[Spec]:
    off, names, traces = schedule.switched_off, schedule.sequence, []
    begins, starts, setups = timeline.begins, timeline.starts, timeline.setups
    hatched = {
        "pattern": {
            "shape": "/",
            "size": 4,
            "solidity": 0.4,
            "fgcolor": NEUTRAL,
            "fillmode": "replace",
        }
    }
    hollow = {"color": "rgba(0, 0, 0, 0)", "line": {"color": NEUTRAL, "width": 1}}
    for name, shown, first, last, width, marker in (
        ("Changeover", setups > 0, starts - setups, starts, 0.36, {"color": NEUTRAL} | hatched),
        (
            "Idling",
            ~off & (starts - setups - begins > 1e-6),
            begins,
            starts - setups,
            0.04,
            {"color": NEUTRAL},
        ),
        ("Switched off", off, begins, starts, 0.14, hollow),
    ):
        if shown.any():
            rows, trace = _bars(schedule, axis, shown, first, last)
            texts = [
                f"{name} for {length(last[row] - first[row])}, before {literal(names[row])}"
                for row in rows
            ]
            traces.append(
                trace | {"name": name, "width": width, "marker": marker, "hovertext": texts}
            )
    return traces


class _Mark(NamedTuple):
    name: str
    symbol: str
    colour: str
    offset: float  # From the middle of the lane, in lanes; below 0 is above it.
    extra_size: int


_LATE = _Mark("Late", "triangle-down", LATE_COLOUR, offset=-0.39, extra_size=0)
_PINNED = _Mark("Pinned", "diamond", PIN_COLOUR, offset=0.39, extra_size=3)
_BREACH = _Mark("Breaks a rule", "x", "#D7191C", offset=-0.3, extra_size=3)


def _marks(schedule: Schedule, timeline: Timeline, axis: TimeAxis) -> list[Spec]:
    jobs, names = schedule.instance.jobs, schedule.sequence
    # In the line's own minutes, so that a mark is on a bar and not in a break.
    middles = schedule.in_plant_minutes((timeline.starts + timeline.ends) / 2)
    size = 9 if len(names) <= 200 else 7
    late = np.flatnonzero(schedule.tardiness).tolist()
    pinned = [at for at, job in enumerate(schedule.order) if pinned_to(jobs[job])]
    broken = [each.position for each in schedule.breaches]
    marked = [
        (_LATE, late, [f"{names[at]} is late" for at in late]),
        (_PINNED, pinned, [f"{names[at]} is pinned" for at in pinned]),
        (_BREACH, broken, describe_breaches(schedule)),
    ]
    return [
        {
            "type": "scatter",
            "mode": "markers",
            "name": mark.name,
            "x": axis.places(middles[positions]),
            "y": schedule.line_of[positions] + mark.offset,
            "cliponaxis": False,
            "marker": {"symbol": mark.symbol, "color": mark.colour, "size": size + mark.extra_size},
            "hovertext": list(map(literal, texts)),
            "hovertemplate": _HOVER,
        }
        for mark, positions, texts in marked
        if positions
    ]
