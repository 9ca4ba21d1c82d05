"""The rules that a plan must keep: a module for each, listed in `registry.py`."""

from sched_core.model.rules.rule import Breach

__all__ = ["Breach"]  # Pickled schedules name it by this path.
