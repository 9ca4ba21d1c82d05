"""What is known of a publisher's files, from data/price_publishers.toml."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from sched_core.data_folder import DATA_FOLDER
from sched_core.files.cells.headers import same_name
from sched_core.files.prices.layout import PriceLayout


@dataclass(frozen=True)
class Publisher:
    """The defaults stand for a publisher that is not known."""

    name: str = ""
    headers: Sequence[str] = ()  # Each is part of some header or title.
    column: str | None = None
    unit: str | None = None
    stamps: str | None = None
    dates: str | None = None
    zone: str | None = None
    zone_name: str | None = None


@cache
def _publishers() -> list[Publisher]:
    text = (DATA_FOLDER / "price_publishers.toml").read_text("utf-8")
    return [Publisher(**each) for each in tomllib.loads(text)["publisher"]]


def _key(text: str) -> str:
    return re.sub(r"[\W_]", "", same_name(text))


def publisher_of(layout: PriceLayout) -> Publisher:
    texts = "\n".join(map(_key, [*layout.titles, *layout.names]))
    fitting = (each for each in _publishers() if all(_key(part) in texts for part in each.headers))
    return next(fitting, Publisher())
