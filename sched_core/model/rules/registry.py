"""Every rule, and the questions that are put to all of them."""

from typing import Any

from sched_core.model.rules.after import After
from sched_core.model.rules.firm import Firm
from sched_core.model.rules.forbidden_changeover import ForbiddenChangeover
from sched_core.model.rules.freeze import Freeze
from sched_core.model.rules.job_fields import JobField
from sched_core.model.rules.needs import Needs
from sched_core.model.rules.pin import Pin
from sched_core.model.rules.protocols import InstanceLike
from sched_core.model.rules.release import Release
from sched_core.model.rules.rule import Place, Rule
from sched_core.model.rules.running import Running

# A new rule goes last: columns and fingerprints follow this order.
RULES: dict[str, Rule] = {
    rule.name: rule
    for rule in (
        Release(),
        Firm(),
        Pin(),
        ForbiddenChangeover(),
        Running(),
        Freeze(),
        After(),
        Needs(),
    )
}


def job_fields(place: Place | None = None) -> list[JobField[Any]]:
    """Of all rules, or of those whose columns stand in that place."""
    rules = [rule for rule in RULES.values() if place in (None, rule.place)]
    return [each for rule in rules for each in rule.job_fields]


def contradictions(instance: InstanceLike) -> list[str]:
    """What no plan could keep: each job's first fault, then those between the other jobs."""
    faults, sound_jobs = [], []
    for at, job in enumerate(instance.jobs):
        if fault := _first_fault(instance, at):
            faults.append(f"Job {job.name} {fault}.")
        else:
            sound_jobs.append(at)
    for rule in RULES.values():
        faults += rule.joint_faults(instance, sound_jobs)
    return faults


def _first_fault(instance: InstanceLike, job: int) -> str | None:
    for rule in RULES.values():
        if fault := rule.line_fault(instance, job):
            return fault
    if not instance.allowed[:, job].any():
        return "has no line that can run it. Give it a time on one, or allow its product there"
    for rule in RULES.values():
        if fault := rule.job_fault(instance, job):
            return fault
    return None
