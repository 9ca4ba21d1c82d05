"""The rules that a schedule breaks: in words, and the problem without them."""

from dataclasses import fields, replace
from typing import Any

from sched_core.model.instance import Instance
from sched_core.model.schedule import Schedule
from sched_core.model.setups import make_table


def describe_breaches(schedule: Schedule) -> list[str]:
    names, lines, is_first, texts = schedule.sequence, schedule.lines, schedule.is_first, []
    for at, rule, minutes in schedule.breaches:
        amount = f"{minutes / 60:,.1f} h" if minutes >= 120 else f"{minutes:,.3g} min"
        where = f" on {lines[at]}" * schedule.instance.has_lines
        before = "the product now on the line" if is_first[at] else names[at - 1]
        text = {
            "release": f"starts {amount} before its release",
            "firm": f"ends {amount} after its firm due time",
            "pin": f"starts {amount} off its fixed start"
            if minutes
            else "leaves the line that it is pinned to",
            "forbidden": f"follows {before}{where}, which is forbidden",
        }[rule]
        texts.append(f"{names[at]} {text}")
    return texts


def relaxed(schedule: Schedule) -> Instance:
    """Its problem, less exactly the rules that it breaks. An allowed changeover takes as long as
    the longest into its product."""
    instance, is_first = schedule.instance, schedule.is_first
    jobs, tables = list(instance.jobs), [line.table for line in instance.all_lines]
    lifted: dict[str, dict[str, Any]] = {
        "release": {"release": 0.0},
        "firm": {"firm": False},
        "pin": {"fixed_start": None, "line": None},
    }
    for at, rule, _ in schedule.breaches:
        job, table = schedule.order[at], tables[schedule.line_of[at]]
        if rule != "forbidden":
            jobs[job] = replace(jobs[job], **lifted[rule])
            continue
        parts = {part.name: getattr(table, part.name) for part in fields(table)[1:]}
        prefix, kind = "first_" * bool(is_first[at]), table.kinds[job]
        cell = kind if is_first[at] else (table.kinds[schedule.order[at - 1]], kind)
        for name, value in (("forbidden", False), ("minutes", table.longest[job])):
            if parts[prefix + name] is not None:
                parts[prefix + name] = parts[prefix + name].copy()
                parts[prefix + name][cell] = value
        allowed = make_table(table.kinds, **parts)
        tables = [allowed if each is table else each for each in tables]
    lines = [
        replace(line, setups=table) for line, table in zip(instance.lines, tables, strict=False)
    ]
    return instance.changed(
        jobs=jobs,
        lines=lines,
        setups=instance.table if lines else tables[0],
        name=f"{instance.name}, relaxed",
    )
