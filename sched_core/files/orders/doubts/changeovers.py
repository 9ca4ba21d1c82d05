"""Doubts about setups and changeovers."""

from collections.abc import Iterator

import numpy as np

from sched_core.files.cells.doubts import Answer, Doubt, Impact
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import header_of
from sched_core.files.orders.doubts.evidence import Evidence
from sched_core.files.orders.doubts.joins import ways_to_join
from sched_core.files.orders.proposing.changeovers import best_key, labels_of
from sched_core.files.orders.proposing.table_proposal import TableProposal
from sched_core.files.orders.square import ANY
from sched_core.files.orders.vocabulary import says


def doubts_about_changeovers(evidence: Evidence) -> Iterator[Doubt]:
    yield from _setup_counted_twice(evidence)
    yield from _setup_within_a_family(evidence)
    yield from _setup_of_a_product(evidence)
    yield from _unit(evidence)
    yield from _unknown_product_on_a_line(evidence)
    for table in evidence.proposal.tables.of_kind("setups", "setup_energy"):
        yield from _direction(evidence, table)


def _uses_own_setups(evidence: Evidence) -> bool:
    shown = evidence.assembly.setups and evidence.assembly.setups.shown
    return "setup" in evidence.orders.roles and (not shown or shown.only_forbids)


def _setup_counted_twice(evidence: Evidence) -> Iterator[Doubt]:
    orders, duration = evidence.orders, evidence.orders.roles.get("duration")
    if not (duration and _uses_own_setups(evidence)):
        return
    setup = orders.roles["setup"]
    wholes, setups = evidence.values(duration).figures, evidence.values(setup).figures
    parts = [
        header
        for header in orders.free
        if evidence.values(header).holds_amounts
        and np.isclose(evidence.values(header).figures + setups, wholes, rtol=0.01).mean() > 0.9
    ]
    if np.nansum(setups) and (parts or says(header_of(duration), "setup")):
        why = f"is '{parts[0]}' plus '{setup}'" if parts else "speaks of the setup"
        answers = [Answer(f"Do not add '{setup}' again", orders.flags.role("setup"))]
        answers += [
            Answer(f"'{header}' is the duration", orders.flags.role("duration", header))
            for header in parts[:1]
        ]
        yield from evidence.doubt(
            f"twice:{duration}",
            Impact.HOW_LONG,
            f"'{duration}' {why}, yet '{setup}' is added to it.",
            answers,
            "The setup comes on top",
        )


def _setup_within_a_family(evidence: Evidence) -> Iterator[Doubt]:
    """A setup that goes with the family, or the tool, is likely the time to change to it."""
    orders = evidence.orders
    if evidence.recipe.no_setup_within_family or not _uses_own_setups(evidence):
        return
    some, setup = evidence.planned.sample, orders.roles["setup"]

    def gives_the_setup(header: str) -> bool:
        pairs = [pair for pair in zip(some.keys(header), some.keys(setup), strict=True) if pair[0]]
        return 1 < len(dict(pairs)) == len(set(pairs)) < len(pairs)

    family = orders.roles.get("family")
    others = [] if "family" in orders.given.roles else orders.fitting("family")
    columns = [h for h in dict.fromkeys([family, *others]) if h and gives_the_setup(h)]
    if columns and evidence.values(setup).holds_amounts:
        yield from evidence.doubt(
            f"within family:{setup}",
            Impact.CHANGEOVERS,
            f"Each order needs its '{setup}', even straight after one of the same '{columns[0]}'.",
            [
                Answer(
                    f"No setup after the same '{header}'",
                    (*orders.flags.role("family", header), "--no-setup-within-family"),
                )
                for header in columns[:3]
            ],
            "Each order needs its setup",
        )


def _setup_of_a_product(evidence: Evidence) -> Iterator[Doubt]:
    """One that a table of products gives is likely the time to change to it."""
    setups, orders = evidence.assembly.setups, evidence.orders
    if (
        not setups
        or setups.shown
        or evidence.recipe.no_setup_within_family
        or "setup" in orders.roles
    ):
        return
    for table in evidence.proposal.tables.of_kind("products"):
        setup, by = table.roles.get("setup"), orders.frame.find(table.by)
        if setup and by and not evidence.values(by).is_unique:
            same = table.roles.get("family") or orders.roles.get("family")
            family = () if same else orders.flags.role("family", by)
            yield from evidence.doubt(
                f"within family:{setup}",
                Impact.CHANGEOVERS,
                f"Each order needs the '{setup}' that {table.key} gives, even straight after one "
                f"of the same '{same or by}'.",
                [
                    Answer(
                        f"No setup after the same '{same or by}'",
                        (*family, "--no-setup-within-family"),
                    )
                ],
                "Each order needs its setup",
            )


def _unit(evidence: Evidence) -> Iterator[Doubt]:
    instance, tables = evidence.instance, evidence.proposal.tables
    setups = evidence.assembly.setups
    if not (instance and setups) or evidence.recipe.setup_unit:
        return
    source = next(iter(tables.of_kind("setups")), None) if setups.shown else None
    header = evidence.orders.roles.get("setup")
    minutes = np.concatenate([line.table.minutes.ravel()[:100_000] for line in instance.all_lines])
    if not (source or header) or not len(minutes := minutes[minutes > 0]):
        return
    name = source.key if source else f"'{header}'"
    is_assumed = bool(source.assumed_units) if source else header in evidence.orders.assumed_units
    usual, job = float(np.median(minutes)), float(np.median(instance.minutes))
    is_odd = usual > max(20 * job, 1440) or (usual < job / 1000 and usual < 1)
    looks_otherwise = minutes.max() <= 8 < job / 4 or (minutes.min() >= 300 and usual > job)
    has_other_unit = evidence.recipe.duration_unit not in (None, "minutes")
    if is_odd or (is_assumed and (looks_otherwise or has_other_unit)):
        cause = "gives no unit, and is read as minutes" if is_assumed else "may have another unit"
        yield from evidence.doubt(
            "setup unit",
            Impact.CHANGEOVERS,
            f"{name} {cause}: a usual changeover takes {usual:,.4g} min, and a usual order "
            f"{job:,.4g} min.",
            [
                Answer(f"They are {unit}", ("--setup-unit", unit))
                for unit in (
                    ("hours", "seconds") if is_assumed else ("hours", "minutes", "seconds")
                )
            ],
            "They are minutes" if is_assumed else "That is right",
        )
    elif is_assumed:
        evidence.assembly.findings.notes.append(f"{name} gives no unit, and is read as minutes.")


def _unknown_product_on_a_line(evidence: Evidence) -> Iterator[Doubt]:
    setups = evidence.assembly.setups
    if setups and (unknown := setups.unknown_products):
        names = listing(list(dict.fromkeys(unknown.values())))
        yield from evidence.doubt(
            f"current:{names}",
            Impact.CHANGEOVERS,
            f"The changeovers do not know {names}, which is now on {listing(list(unknown))}. The "
            "first job there gets no setup.",
            [],
            "That is right",
        )


def _direction(evidence: Evidence, table: TableProposal) -> Iterator[Doubt]:
    if "from" in table.assumed_roles and {"from", "to"} <= table.roles.keys():
        source, target = table.roles["from"], table.roles["to"]
        turned = (*table.flags.role("from", target), *table.flags.role("to", source))
        if "time" in table.roles:
            turned += table.flags.role("time", table.roles["time"])
        yield from evidence.doubt(
            f"direction:{source}",
            Impact.CHANGEOVERS,
            f"{table.key} is read as changes from '{source}' to '{target}'.",
            [Answer("It is the other way round", turned)],
            "That is right",
        )


def unjoined_changeovers(evidence: Evidence) -> Iterator[Doubt]:
    """Beside the fault that lists what the table lacks."""
    tables = evidence.proposal.tables
    for table in tables.of_kind("setups", "setup_energy")[:1]:
        labels = labels_of(table)
        keys = [table.roles[role] for role in ("from", "to") if role in table.roles]
        share = best_key(labels, evidence.orders, tables.of_kind("products"))[1]
        if (
            labels
            and ANY not in labels
            and "attribute" not in table.roles
            and share < 0.5
            and not table.given.by
        ):
            yield Doubt(
                f"The orders have no column with the names in {table.key} "
                f"({listing(table.frame.different(keys[0]), 4)}). What does it go by?",
                (
                    *ways_to_join(evidence, table, keys),
                    Answer(f"Do not use {table.key}", table.flags.kind("unused")),
                ),
            )
