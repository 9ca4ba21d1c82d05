"""The what-if sliders. Those of the site appear with the part that they change."""

import math

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.widgets import bound, bound_to
from sched_app.state.price_settings import price_settings
from sched_app.state.site_settings import NO_CAP
from sched_core.metrics.what_if import LEVERS, MOST_FACTOR, Repricer, Scenario
from sched_core.wording.amounts import number
from sched_core.wording.meter import kw
from sched_core.wording.time_objective import time_words

LATENESS_COSTS = [0.0, *(step * 10.0**power for power in range(-2, 5) for step in (1, 2, 5))]
LEVER_HELP = {
    "level": "Raising it scales every price of a kWh, but not the surcharge.",
    "peak": "Raising it scales each day's dearest hours: its highest price, and the next highest "
    "up to six hours in all. A flat price has no peak.",
    "demand_level": "Raising it scales every price on the highest kW.",
}
FEWEST_STEPS = 30
CAP_RANGE = 0.3, 1.2  # By the highest peak of the plans in hand.
LARGEST_ROOF = 4  # By the site's own.


def show_sliders(front: Repricer, now: Scenario, machine: sc.Machine) -> None:
    settings, instance = price_settings(), front.schedules[0].instance
    with st.grid(2, min_column_width=150) if now.is_metered else st.container():
        for lever in now.levers:
            most = max(100 * (MOST_FACTOR - 1), getattr(settings, lever))
            st.slider(
                LEVERS[lever], -100, most, step=5, format="%+d%%", help=LEVER_HELP[lever],
                **bound_to(settings, lever),
            )  # fmt: skip
        if now.is_metered:
            _show_cap(front, settings.as_given(machine), now)
            _show_roof()
        if any(line.idle_kw is None for line in instance.all_lines):  # Else it changes nothing.
            _show_idle(now, machine)
        _show_lateness_cost(now, instance)
    st.button(
        "Reset the sliders",
        on_click=settings.reset_sliders,
        disabled=settings.sliders_are_neutral,
        type="tertiary",
        icon=":material/undo:",
    )


def _round_steps(low: float, high: float) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten, that reach from one to the other."""
    rough = max(high - low, 1.0) / FEWEST_STEPS
    power = 10.0 ** math.floor(math.log10(rough))
    step = max(each * power for each in (1, 2, 5) if each * power <= rough * (1 + 1e-9))
    counts = range(math.floor(low / step), math.ceil(high / step) + 1)
    return [round(count * step, 6) for count in counts]


def _show_cap(front: Repricer, given: Scenario, now: Scenario) -> None:
    site = price_settings().site
    highest = float(front.metered(given).peaks_kw.max())
    own, tried = (NO_CAP if e.site.power_cap is None else e.site.power_cap for e in (given, now))
    st.select_slider(
        "Power cap",
        sorted({*_round_steps(*(share * highest for share in CAP_RANGE)), own, tried, NO_CAP}),
        format_func=lambda cap: "No cap" if cap == NO_CAP else kw(cap),
        help="Lowering it rules out the schedules whose peak is above it.",
        **bound("what_if_cap", tried, lambda cap: setattr(site, "tried_cap", cap)),
    )


def _show_roof() -> None:
    sun = price_settings().site.sun
    if not (sun.current and sun.current.kwp and (own := sun.size_kwp) is not None):
        return
    tried = own if sun.tried_kwp is None else sun.tried_kwp
    st.select_slider(
        "Solar roof",
        sorted({*_round_steps(0, LARGEST_ROOF * (own or sun.current.kwp)), own, tried}),
        format_func=lambda kwp: f"{number(kwp, 1)} kWp",
        help="Raising it scales the solar power. The bill is the plan's alone: what the roof saves "
        "on the other load, or earns by feeding in, is not in it.",
        **bound("what_if_roof", tried, lambda kwp: setattr(sun, "tried_kwp", kwp)),
    )


def _show_idle(now: Scenario, machine: sc.Machine) -> None:
    def set_idle(idle_kw: float) -> None:
        price_settings().idle_kw = None if idle_kw == machine.idle_kw else idle_kw

    highest = max(4.0 * machine.idle_kw, now.idle_kw, 4.0)
    st.slider(
        "Idle power", 0.0, highest, step=0.1 if highest <= 20 else 0.5, format="%g kW",
        help="Raising it makes gaps dearer, and switching off pay sooner.",
        **bound("what_if_idle", float(now.idle_kw), set_idle),
    )  # fmt: skip


def _show_lateness_cost(now: Scenario, instance: sc.Instance) -> None:
    settings, words = price_settings(), time_words(instance)
    basis = "For a job of weight 1. " if instance.time_objective == "tardiness" else ""
    st.select_slider(
        f"Cost of {words.hour} ({plain(now.prices.currency)})",
        sorted({*LATENESS_COSTS, settings.lateness_cost}),
        format_func=number,
        **bound_to(settings, "lateness_cost"),
        help=f"{basis}Raising it favours {words.good} schedules.",
    )
