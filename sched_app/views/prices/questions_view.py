"""Three questions about the site, with the searches that answer them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import streamlit as st

import sched_core as sc
from sched_app.markdown import plain
from sched_app.parts.widgets import bound, kept, show_faults, show_wrapped, without_flags
from sched_app.state.price_settings import price_settings
from sched_app.state.server import server
from sched_app.state.visitor import owner
from sched_app.state.widget_values import widget_values
from sched_core.experiments.record import Plan, Record
from sched_core.metrics.what_if import Scenario
from sched_core.reports.what_if.answers import Answer, answer_to
from sched_core.running.comparison import Comparison
from sched_core.running.questions import CheapestTariff, InHand, LowerCap, MoreSun, Question

POLL_SECONDS = 0.5
USUAL_STEP_KW = 50.0


@dataclass
class Inquiry:
    """A question that was asked. Its searches start one after another, so that many tariffs do not
    fill the server's queue."""

    question: Question
    plans: list[Plan]
    searches: list[Comparison] = field(default_factory=list)
    faults: tuple[str, ...] = ()

    def go_on(self) -> bool:
        """Start the next search if it is due. False once there is nothing to wait for."""
        if self.searches and self.searches[-1].is_running:
            return True
        if self.faults or len(self.searches) == len(self.plans):
            return False
        try:
            search = Comparison(self.plans[len(self.searches)], owner=owner() or "")
            server().start(search)
            self.searches.append(search)
        except sc.InputError as error:
            self.faults = error.faults
        return not self.faults

    def stop(self) -> None:
        for search in self.searches:
            search.stop()

    @property
    def progress(self) -> float:
        shares = [max(each.progress.values()) if each.is_running else 1 for each in self.searches]
        return min(sum(shares) / len(self.plans), 1.0)

    @cached_property
    def answer(self) -> Answer:
        results = [result for each in self.searches for result in each.results.values()]
        failures = [text for each in self.searches for text in each.failures.values()]
        return answer_to(self.question, [s for each in results for s in each.front], failures)


def _inquiries() -> dict[type, Inquiry]:
    """The last of each kind of question."""
    inquiries: dict[type, Inquiry] = st.session_state.setdefault("inquiries", {})
    return inquiries


def show_questions(record: Record | None, now: Scenario, seconds: float) -> None:
    if record is None:
        st.markdown("Press **Re-plan** first. The questions are then asked of the plan you choose.")
        return
    in_hand = InHand.of(record, now)
    cards: dict[str, Callable[[InHand], Question | None]] = {
        "What would less contracted power cost in lateness?": _lower_cap,
        "Which of these tariffs is cheapest for us?": _cheapest_tariff,
        "How much more of our own sun can we use?": _more_sun,
    }
    for at, (title, make) in enumerate(cards.items()):
        with st.container(border=True, gap="xsmall", key=f"question_{at}"):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"**{title}**", width="content")
                question = make(in_hand)
                is_asked = question and st.button("Answer", f"ask.{at}", icon=":material/search:")
            if question and is_asked:
                _ask(question, seconds)
            if question:
                _show_inquiry(question)
    st.caption(
        f"The answers follow the sliders. Where the plans in hand cannot tell, searches of "
        f"{seconds:g} s each start from the chosen plan, which stays as it is."
    )


def _lower_cap(in_hand: InHand) -> Question:
    less_kw = st.number_input(
        "kW less", 0.1, 1e9, step=10.0, format="%g", width=130, label_visibility="collapsed",
        **kept("less_kw", USUAL_STEP_KW),
    )  # fmt: skip
    question = LowerCap(in_hand, less_kw)
    st.markdown(f"kW less than {question.present_kw:,g}")
    return question


def _cheapest_tariff(in_hand: InHand) -> Question | None:
    curves, currency = price_settings().prices, in_hand.scenario.prices.currency
    names = [name for name, each in curves.offered.items() if each.currency == currency]
    if len(names) < 2:
        st.caption(f"Only one is in {plain(currency)}. Upload another on the Prices tab.")
        return None
    own = [name for name in names if name in curves.own or name == curves.chosen]
    key, values = f"tariffs.{currency}", widget_values()
    picked = [name for name in values.get(key, own if len(own) > 1 else names) if name in names]
    picked = st.multiselect(
        "Tariffs", label_visibility="collapsed", select_all=False,
        placeholder="Choose two or more",
        **bound(key, picked, lambda new: values.update({key: new}), names),
    )  # fmt: skip
    tariffs = tuple(curves.offered[name] for name in picked)
    return CheapestTariff(in_hand, tariffs) if len(tariffs) > 1 else None


def _more_sun(in_hand: InHand) -> Question | None:
    if not in_hand.scenario.site.generation:
        st.caption("Give your solar power on the Site tab.")
        return None
    st.space("stretch")
    return MoreSun(in_hand)


def _ask(question: Question, seconds: float) -> None:
    if earlier := _inquiries().get(type(question)):
        earlier.stop()
    plans = question.searches(min(seconds, server().hosting.most_seconds))
    _inquiries()[type(question)] = Inquiry(question, plans)


def _show_inquiry(question: Question) -> None:
    """An answer is shown only for as long as all that it rests on stays the same."""
    inquiry = _inquiries().get(type(question))
    if not (inquiry and inquiry.question == question):
        return
    if inquiry.go_on():
        _show_progress(type(question))
    elif inquiry.faults:
        show_faults(inquiry.faults)
    else:
        sentence, basis, table = inquiry.answer
        st.markdown(plain(without_flags(sentence)))
        if table is not None:
            show_wrapped(table)
        if basis:
            st.caption(plain(without_flags(basis)))


@st.fragment(run_every=POLL_SECONDS)
def _show_progress(kind: type) -> None:
    inquiry = _inquiries()[kind]
    if not inquiry.go_on():
        st.rerun()
    st.progress(inquiry.progress, f"Search {len(inquiry.searches)} of {len(inquiry.plans)}…")
