"""A schedule with a lane for each line, coloured by family. Shapes tell the rest apart."""

from itertools import cycle

import numpy as np

from sched_core.model.arrays import Flags, Floats
from sched_core.model.schedule import Schedule
from sched_core.planning.breaches import describe_breaches
from sched_core.plots.curves import over_curves
from sched_core.plots.style import NEUTRAL, PIN_COLOUR, STATE_COLOURS, Spec, literal
from sched_core.plots.time_axis import TimeAxis
from sched_core.wording.amounts import due_texts, length, moments

# Paul Tol's light scheme and three more: dark names are readable on each, in both themes.
FAMILY_COLOURS = (
    "#77AADD", "#EE8866", "#EEDD88", "#FFAABB", "#44BB99", "#99DDFF",
    "#BBCC33", "#C9A7EB", "#AAAA00", "#DDDDDD", "#E0B589", "#8FD3C7",
)  # fmt: skip
_NAMED = {"blue": "#77AADD", "red": "#EE8866", "yellow": "#EEDD88", "green": "#44BB99"}
_NAMED |= {"pink": "#FFAABB", "clear": "#99DDFF", "white": "#F6F6F2", "black": "#7C8089"}
LATE_COLOUR, INK = STATE_COLOURS["Processing, late"], "#1B1E28"
MOST_NAMED_BARS, BAR_HEIGHT, CURVE_PIXELS = 1500, 0.62, 52
_HOVER = "%{hovertext}<extra></extra>"


def lanes_spec(
    schedule: Schedule, until_minutes: float | None = None, height: int | None = None
) -> Spec:
    """The lanes share `height` while each keeps room for a name."""
    instance, lines = schedule.instance, schedule.instance.all_lines
    axis = TimeAxis(instance.calendar, max(until_minutes or schedule.end, 1.0))
    curves = 2 if schedule.pricing and schedule.is_priced else 1
    wanted = height - 90 - curves * CURVE_PIXELS if height else 56 * len(lines) + 40
    data = [
        *_jobs(schedule, axis),
        *_gaps(schedule, axis),
        *_closed(schedule, axis),
        *_marks(schedule, axis),
    ]
    rows = {
        "tickvals": list(range(len(lines))),
        "ticktext": [literal(line.name[:24]) * instance.has_lines for line in lines],
        "range": [len(lines) - 0.5, -0.5],
        "fixedrange": True,
    }
    spec = over_curves(schedule, axis, data, rows, max(wanted, 26 * len(lines)), CURVE_PIXELS)
    spec["layout"] |= {"uniformtext": {"mode": "hide", "minsize": 10}, "uirevision": instance.name}
    spec["layout"]["legend"] |= {"font": {"size": 11}, "itemclick": False, "itemdoubleclick": False}
    return spec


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


def _descriptions(schedule: Schedule) -> list[str]:
    instance, calendar = schedule.instance, schedule.instance.calendar
    due, releases = due_texts(instance), moments(calendar, instance.releases)
    times = moments(calendar, schedule.starts), moments(calendar, schedule.ends, ending=True)
    texts = []
    for at, start, end, late in zip(
        schedule.order.tolist(), *times, schedule.tardiness.tolist(), strict=True
    ):
        job = instance.jobs[at]
        parts = [
            f"<b>{literal(job.name)}</b>" + f" · {literal(job.family or '')}" * bool(job.family),
            f"{start} to {end}",
            f"Released at {releases[at]}" if job.release > 0 else "Released from the start",
            f"Due at {due[at]}{', firm' * bool(job.firm)}" if due[at] else "No due time",
            f"<b>{length(late)} late</b>" * bool(late),
            "Pinned to this time"
            if job.fixed_start is not None
            else "Pinned to this line" * bool(job.line),
        ]
        texts.append("<br>".join(filter(None, parts)))
    return texts


def _colours(families: list[str]) -> dict[str, str]:
    """A family that is named after a colour gets that one."""
    named = {each: _NAMED[each.casefold()] for each in families if each.casefold() in _NAMED}
    free = cycle([each for each in FAMILY_COLOURS if each not in named.values()])
    return {family: named.get(family) or next(free) for family in families}


def _jobs(schedule: Schedule, axis: TimeAxis) -> list[Spec]:
    jobs, timeline = schedule.instance.jobs, schedule.timeline
    families = sorted({job.family for job in jobs if job.family})
    colours = _colours(families)
    rows, trace = _bars(schedule, axis, np.ones(len(jobs), bool), timeline.starts, timeline.ends)
    shown, texts = [jobs[job] for job in schedule.order[rows]], _descriptions(schedule)
    trace |= {
        "name": "Jobs", "showlegend": False, "width": BAR_HEIGHT,
        "hovertext": [texts[row] for row in rows],
        "marker": {
            "color": [colours.get(job.family or "", FAMILY_COLOURS[0]) for job in shown],
            "line": {"color": "rgba(27, 30, 40, 0.55)", "width": 0.6},
        },
    }  # fmt: skip
    if len(rows) <= MOST_NAMED_BARS:
        trace |= {
            "text": [literal(job.name[:24]) for job in shown], "textposition": "inside",
            "insidetextanchor": "middle", "textfont": {"color": INK, "size": 11},
        }  # fmt: skip
    keys = [
        {
            "type": "scatter",
            "mode": "markers",
            "x": [None],
            "y": [None],
            "name": literal(family[:20]),
            "marker": {"color": colour, "symbol": "square", "size": 11},
        }
        for family, colour in colours.items()
    ]
    return [trace, *keys * (len(keys) <= len(FAMILY_COLOURS))]


def _gaps(schedule: Schedule, axis: TimeAxis) -> list[Spec]:
    timeline, off, names, traces = schedule.timeline, schedule.switched_off, schedule.sequence, []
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


def _closed(schedule: Schedule, axis: TimeAxis) -> list[Spec]:
    """Where a line is closed and the plant is not."""
    if not (axis.calendar and schedule.instance.clocks[0].is_own):
        return []
    lanes, bases, widths = list[int](), list[object](), list[float]()
    for line, line_clock in enumerate(schedule.instance.clocks):
        assert line_clock.calendar
        breaks = line_clock.calendar.split(
            np.zeros(1), line_clock.to_line(np.array([axis.until])) + 1
        )[1]
        closes, opens = line_clock.to_plant(breaks, ending=True), line_clock.to_plant(breaks)
        closes[0], lasts = 0.0, opens - np.append(0.0, closes[1:]) > 1e-6
        _, places, lengths = axis.bars(closes[lasts], opens[lasts].clip(max=axis.until))
        lanes, bases, widths = (
            lanes + [line] * len(places),
            [*bases, *places],
            widths + lengths.tolist(),
        )
    marker = {
        "color": NEUTRAL,
        "pattern": {"shape": ".", "size": 5, "solidity": 0.15, "fgcolor": NEUTRAL},
    }
    trace = {
        "type": "bar",
        "orientation": "h",
        "y": lanes,
        "base": bases,
        "x": widths,
        "width": 0.94,
    }
    return [
        trace | {"name": "Line closed", "marker": marker, "hoverinfo": "skip", "zorder": -1}
    ] * bool(lanes)


def _marks(schedule: Schedule, axis: TimeAxis) -> list[Spec]:
    instance, starts, names = schedule.instance, schedule.starts, schedule.sequence
    late = np.flatnonzero(schedule.tardiness).tolist()
    pins = [
        at
        for at, job in enumerate(schedule.order)
        if instance.jobs[job].line or instance.jobs[job].fixed_start is not None
    ]
    middles, size = (starts + schedule.ends) / 2, 9 if len(names) <= 200 else 6
    return [
        {
            "type": "scatter",
            "mode": "markers",
            "name": name,
            "x": axis.places(middles[rows]),
            "y": schedule.line_of[rows] + offset,
            "cliponaxis": False,
            "marker": {"symbol": symbol, "color": colour, "size": size + 3 * (name != "Late")},
            "hovertext": list(map(literal, texts)),
            "hovertemplate": _HOVER,
        }
        for name, rows, texts, symbol, colour, offset in (
            (
                "Late",
                late,
                [f"{names[at]} is late" for at in late],
                "triangle-down",
                LATE_COLOUR,
                -0.39,
            ),
            (
                "Pinned",
                pins,
                [f"{names[at]} is pinned" for at in pins],
                "diamond",
                PIN_COLOUR,
                0.39,
            ),
            (
                "Breaks a rule",
                [each.position for each in schedule.breaches],
                describe_breaches(schedule),
                "x",
                "#D7191C",
                -0.3,
            ),
        )
        if rows
    ]
