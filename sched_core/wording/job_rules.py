"""What the rules say about a job, with their times on the plan's clock."""

from functools import partial

from sched_core.model.instance import Instance
from sched_core.model.rules.registry import RULES
from sched_core.model.rules.rule import Place
from sched_core.wording.amounts import moments


def rule_notes(instance: Instance, place: Place) -> list[list[str]]:
    """For each job, the notes that stand in this place of its hover text."""
    notes: list[list[str]] = [[] for _ in instance.jobs]
    for rule in RULES.values():
        if rule.place == place:
            for job, note in enumerate(
                rule.hover_notes(instance, partial(moments, instance.calendar))
            ):
                if note:
                    notes[job].append(note)
    return notes


def why_held_back(instance: Instance, job: int) -> str:
    """What follows "because", for a job that cannot start early enough even alone."""
    in_words = partial(moments, instance.calendar)
    # Of two causes, that of the later rule counts: a fixed start overrides a release.
    causes = (rule.why_late(instance, job, in_words) for rule in reversed(RULES.values()))
    return next(filter(None, causes), "the rules hold it back")
