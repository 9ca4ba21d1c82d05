"""The answers to `running.questions`, each in a sentence or two."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from sched_core.model.pricing import TARDINESS
from sched_core.model.schedule import Schedule
from sched_core.plurals import counted
from sched_core.reports.bill_parts import currency_of
from sched_core.reports.sentences import and_list
from sched_core.running.questions import LEAST_KWH, CheapestTariff, LowerCap, MoreSun, Question
from sched_core.wording.amounts import money, number
from sched_core.wording.descriptions import describe_lateness
from sched_core.wording.meter import kw
from sched_core.wording.time_objective import time_words


class Answer(NamedTuple):
    sentence: str
    basis: str = ""
    table: pd.DataFrame | None = None


def answer_to(question: Question, found: Sequence[Schedule], failures: Sequence[str]) -> Answer:
    """From what its searches found, and why any of them failed."""
    if isinstance(question, LowerCap):  # The lower cap's search is the last.
        return _lower_cap(question, found, failures[-1] if failures else "")
    why = " ".join(dict.fromkeys(failures))
    if isinstance(question, CheapestTariff):
        return _cheapest_tariff(question, found, why)
    return _more_sun(question, found, why)


def describe_delay(before: Schedule, after: Schedule, name: str = "") -> str:
    """How much later `after` is, to follow "costs". It may be called by a `name`."""
    words = time_words(after.instance)
    more = words.text(after.time_score - before.time_score)
    now, then = describe_lateness(after), describe_lateness(before)
    if before.late_jobs and after.time_objective == TARDINESS and now != then:
        then = f"{before.late_jobs:,}"
    against = f"still {now}" if now == then else f"{now}, against {then}"
    return (
        f"{more} {words.unit} of {words.short.lower()}: {f'{name} has ' if name else ''}{against}"
    )


def _lower_cap(question: LowerCap, found: Sequence[Schedule], why: str) -> Answer:
    cap, basis = kw(question.lower_kw), ""
    if question.in_hand.scenario.site.power_cap is None:
        basis = "With no cap given, this counts from the chosen plan's peak."
    if question.lower_kw <= 0:
        return Answer(f"Nothing would be left of {kw(question.present_kw)}. Try fewer kW.", basis)
    present, lower = question.least_late(found)
    if not (present and lower):
        return Answer(why or f"No plan was found that keeps a cap of {cap}.", basis)
    step = f"Going from {kw(question.present_kw)} to {cap}"
    if lower.time_score <= present.time_score:
        noun = lower.time_objective.noun
        sentence = f"{step} costs nothing in {noun}: a plan with {describe_lateness(lower)}"
        sentence += f" peaks at {kw(lower.peak_kw)}."
    else:
        sentence = f"{step} costs {describe_delay(present, lower)}."
    if (saved := round((present.demand_cost or 0.0) - (lower.demand_cost or 0.0), 2)) > 0:
        sentence += f" It saves {money(saved, currency_of(lower))} of demand charges."
    best = time_words(lower.instance).best_as_adjective
    source = f"These are the {best} plans found under each cap."
    if not found:
        source = "That plan was already found, so this needed no search."
    return Answer(sentence, f"{source} {basis}".strip())


def _cheapest_tariff(question: CheapestTariff, found: Sequence[Schedule], why: str) -> Answer:
    offers, days = question.offers(found)
    priced = [offer.prices for offer in offers]
    if left_out := [each.name for each in question.tariffs if each not in priced]:
        why = f"No plan was found under {and_list(left_out)}. {why}".strip()
    if not offers:
        return Answer("No plan was found under any of these tariffs.", why)
    best, span, currency = offers[0], counted(days, "day"), offers[0].prices.currency
    cost = money(best.site_cost, currency)
    sentence = f"{best.prices.name} is the cheapest: the site pays {cost} for {span}"
    for second in offers[1:2]:
        saving = money(second.site_cost - best.site_cost, currency)
        sentence += f", {saving} less than with {second.prices.name}"
    table = pd.DataFrame(
        {
            "Tariff": prices.name,
            f"The site, for {span}": money(cost, currency),
            "The plan's bill": money(schedule.cost or 0.0, currency),
            "Peak": kw(schedule.peak_kw),
            "Its plan has": describe_lateness(schedule),
        }
        for prices, schedule, cost in offers
    )
    basis = (
        "Each has its own cheapest plan that is no later than the chosen one, where the cap allows "
        "that. The site's cost has the other load too, and these days' share of each demand "
        "charge. Fixed charges are left out."
    )
    return Answer(f"{sentence}.", f"{why} {basis}".strip(), table)


def _more_sun(question: MoreSun, found: Sequence[Schedule], why: str) -> Answer:
    present, reading = question.present, question.present.bill.reading
    generated = question.generated_kwh
    given = f"{number(generated, 0)} kWh that the roof gives while this plan runs"
    if question.uses_all:
        return Answer(f"None: the site already uses all of the {given}.")
    basis = "The roof gives nothing while the chosen plan runs."
    if generated >= LEAST_KWH:
        share = number(100 * (1 - question.fed_in_kwh / generated), 0)
        basis = f"The site now uses {share} % of the {given}, and feeds in the rest."
    if not (found and (plans := question.sunniest(found))):
        return Answer("The search for a plan that uses more found none.", f"{why} {basis}".strip())

    def gain(schedule: Schedule) -> float:
        return schedule.bill.reading.sun_used_kwh - reading.sun_used_kwh

    no_later, freest = plans
    if gain(no_later) < LEAST_KWH:
        sentence = "No plan was found that uses more of it and is no later."
    else:
        change = (no_later.cost or 0.0) - (present.cost or 0.0)
        is_later = no_later.time_score > present.time_score
        sentence = (
            f"{number(gain(no_later), 0)} kWh more, with "
            f"{describe_lateness(no_later) if is_later else 'a plan that is no later'}; its bill "
            f"is {money(abs(change), currency_of(present))} {'higher' if change > 0 else 'lower'}."
        )
    if gain(freest) >= max(gain(no_later), 0.0) + LEAST_KWH:
        sentence += f" With {describe_lateness(freest)}, it is {number(gain(freest), 0)} kWh more."
    return Answer(sentence, basis)
