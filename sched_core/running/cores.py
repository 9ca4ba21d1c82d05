"""The processor's cores, and the priority at which work in the background uses them."""

import os
import sys
from contextlib import suppress
from threading import get_native_id

BACKGROUND_NICENESS = 10


def local_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def give_way() -> None:
    """Lower the calling thread's priority."""
    if sys.platform == "linux":  # Elsewhere a priority is the whole process's.
        with suppress(OSError):  # Threads that this one starts inherit it.
            os.setpriority(os.PRIO_PROCESS, get_native_id(), BACKGROUND_NICENESS)
