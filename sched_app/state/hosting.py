"""How the dashboard is hosted, from its address and the environment."""

import ipaddress
import os
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

LOCAL_SECONDS, SHARED_SECONDS = 3600.0, 60.0


def is_loopback(address: str | None) -> bool:
    with suppress(ValueError):
        return address == "localhost" or ipaddress.ip_address(address or "").is_loopback
    return False


@dataclass(frozen=True)
class Hosting:
    is_shared: bool
    password: str
    most_seconds: float

    @classmethod
    def from_environment(cls, address: str | None) -> Self:
        asked = os.environ.get("GREENSCHED_SHARED", "").strip().lower() not in (
            "",
            "0",
            "false",
            "no",
        )
        is_shared = asked or not is_loopback(address)
        given = os.environ.get("GREENSCHED_MAX_SECONDS")
        try:
            seconds = float(given) if given else SHARED_SECONDS if is_shared else LOCAL_SECONDS
        except ValueError:
            seconds = 0
        if not 1 <= seconds <= 1e6:
            from sched_core import InputError  # `greensched app` starts without the library.

            raise InputError(f"GREENSCHED_MAX_SECONDS must be from 1 to 1,000,000, not {given!r}.")
        return cls(is_shared, os.environ.get("GREENSCHED_PASSWORD", ""), seconds)
