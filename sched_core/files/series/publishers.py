"""What is known of a publisher's files, from data/publishers.toml."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from sched_core.data_folder import DATA_FOLDER
from sched_core.files.cells.headers import same_name


@dataclass(frozen=True)
class Publisher:
    """The data file explains the fields. The defaults stand for a publisher that is not known."""

    name: str = ""
    headers: Sequence[str] = ()
    titles: Sequence[str] = ()
    where: Mapping[str, str] = field(default_factory=dict)
    column_names: Mapping[str, str] = field(default_factory=dict)
    column: str | None = None
    unit: str | None = None
    stamps: str | None = None
    dates: str | None = None
    step_minutes: int | None = None
    zone: str | None = None
    zone_name: str | None = None
    ignores_summer_time: bool = False
    values: str | None = None
    zero_gaps: bool = False

    def fits(
        self, headers: Sequence[str], titles: Sequence[str], labels: Mapping[str, Sequence[str]]
    ) -> bool:
        return (
            all(_is_among(pattern, headers) for pattern in self.headers)
            # A title of several cells, just above the headers, is taken for a part of them.
            and all(_is_among(pattern, [*titles, *headers]) for pattern in self.titles)
            and all(value in labels.get(header, ()) for header, value in self.where.items())
        )


@cache
def publishers_of(quantity: str) -> list[Publisher]:
    text = (DATA_FOLDER / "publishers.toml").read_text("utf-8")
    return [Publisher(**each) for each in tomllib.loads(text)[quantity]]


def _is_among(pattern: str, texts: Sequence[str]) -> bool:
    wanted = _compiled(pattern)
    return any(wanted.fullmatch(re.sub(r"[\W_]+", " ", f" {same_name(text)} ")) for text in texts)


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    """For a text with one space before, between and after its words."""
    parts: list[str] = []
    for word in same_name(pattern).split():
        signs = [".*" if sign == "*" else sign for sign in re.findall(r"[^\W_]|\*", word)]
        parts += [" (?:.* )?"] if word == "*" else signs
    return re.compile(" ?".join(["", *parts, ""]))
