"""Problems and plans as plain values, to compare with those that the release gave."""

import math

import numpy as np

import sched_core as sc

OF_A_JOB = "name minutes due weight power_kw family release firm line fixed_start"


def facts_of_json(data):
    facts = {name: [job[name] for job in data["jobs"]] for name in OF_A_JOB.split()}
    facts |= {name: data.get(name) for name in ("setups", "first_setups", "setup_kwh")}
    return facts | {
        "lines": {line["name"]: line["minutes"] for line in data.get("lines", [])} or None
    }


def facts_of(instance):
    """In the form of `inspect`, in which None is a forbidden change or a line that may not."""
    facts = {name: [getattr(job, name) for job in instance.jobs] for name in OF_A_JOB.split()}
    is_forbidden = False if instance.forbidden is None else instance.forbidden
    lines = {
        line.name: [
            None if math.isnan(minutes) or job.line not in (None, line.name) else minutes
            for job, minutes in zip(instance.jobs, line.minutes, strict=True)
        ]
        for line in instance.lines
    }
    return facts | {
        "setups": np.where(is_forbidden, None, instance.setups).tolist(),
        "first_setups": instance.first_setups.tolist(),
        "setup_kwh": None if instance.setup_kwh is None else instance.setup_kwh.tolist(),
        "lines": lines if len(lines) > 1 else None,
    }


def figures_of(schedule):
    frame = schedule.to_frame()
    figures = ("sequence", "lines", "twt", "energy_kwh", "setup_minutes", "cost", "late_jobs")
    return {name: getattr(schedule, name) for name in figures} | {
        "starts": schedule.starts.round(6).tolist(),
        "ends_at": [each.isoformat() for each in frame.get("end_at", [])],
    }


def whole_problem(instance):
    """Two plans show what `inspect` does not: the lines' powers, hours and own changeovers."""
    can_run = [
        [line.name for line in instance.lines if not math.isnan(line.minutes[job])]
        for job in range(len(instance))
    ]
    plans = [
        sc.Schedule(
            instance,
            range(len(instance)),
            lines=[names[choice] for names in can_run] if instance.lines else None,
        )
        for choice in (0, -1)
    ]
    return facts_of(instance) | {"plans": list(map(figures_of, plans))}
