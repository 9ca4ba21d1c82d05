"""How the dashboard is hosted, from its address and the environment."""

import ipaddress
import math
import os
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

LOCAL_SECONDS, SHARED_SECONDS = 3600.0, 60.0
SHARED_DISK_MB, SHARED_MEMORY_MB = 200.0, 2000.0


def is_loopback(address: str | None) -> bool:
    with suppress(ValueError):
        return address == "localhost" or ipaddress.ip_address(address or "").is_loopback
    return False


def _limit(name: str, usual: float) -> float:
    """The value of the environment variable, if it is set."""
    if not (given := os.environ.get(name)):
        return usual
    with suppress(ValueError):
        if 1 <= float(given) <= 1e6:
            return float(given)
    from sched_core import InputError  # `greensched app` starts without the library.

    raise InputError(f"{name} must be from 1 to 1,000,000, not {given!r}.")


@dataclass(frozen=True)
class Hosting:
    is_shared: bool  # Others can reach it, so visitors are told apart and have limits.
    password: str  # Empty for none.
    most_seconds: float  # For each search.
    most_disk: float  # In bytes, for each visitor.
    most_memory: float  # In bytes, for each search.

    @classmethod
    def from_environment(cls, address: str | None) -> Self:
        asked = os.environ.get("GREENSCHED_SHARED", "").strip().lower()
        is_shared = asked not in ("", "0", "false", "no") or not is_loopback(address)
        return cls(
            is_shared,
            os.environ.get("GREENSCHED_PASSWORD", ""),
            _limit("GREENSCHED_MAX_SECONDS", SHARED_SECONDS if is_shared else LOCAL_SECONDS),
            1e6 * _limit("GREENSCHED_MAX_DISK_MB", SHARED_DISK_MB if is_shared else math.inf),
            1e6 * _limit("GREENSCHED_MAX_MEMORY_MB", SHARED_MEMORY_MB if is_shared else math.inf),
        )
