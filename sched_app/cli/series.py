"""What the commands that read a series share: flags, doubts and JSON."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

import click

from sched_app.cli.flags import Decorator, option_flags, pairs
from sched_app.cli.output import add_doubts, print_json, print_questions
from sched_core.errors import InputError
from sched_core.files.cells.doubts import Answer, Doubt, QuestionError
from sched_core.files.cells.opening import File, load
from sched_core.files.series.options import SeriesOptions
from sched_core.files.series.reading import Reading
from sched_core.model.power import Power
from sched_core.model.prices import Prices, Series

Value = TypeVar("Value")
Read = TypeVar("Read", Prices, Power)


@dataclass(frozen=True)
class SeriesFlags:
    """The flags of one file. Where a command reads several, `renamed` tells theirs apart."""

    options: type[SeriesOptions]
    renamed: Mapping[str, str]

    @classmethod
    def of(cls, options: type[SeriesOptions], prefix: str = "") -> "SeriesFlags":
        names = [entry.name for entry in fields(options) if entry.name != "plan_zone"]
        return cls(options, {name: prefix + name for name in names})

    def but(self, **renamed: str) -> "SeriesFlags":
        return replace(self, renamed={**self.renamed, **renamed})

    def without(self, *names: str) -> "SeriesFlags":
        return replace(self, renamed={k: v for k, v in self.renamed.items() if k not in names})

    @property
    def names(self) -> list[str]:
        return list(self.renamed.values())

    def decorators(self) -> list[Decorator]:
        where = click.option(
            self._flag("--where"), multiple=True, metavar="COLUMN=VALUE", callback=pairs,
            help="Use only these rows, such as PriceArea=DK1.",
        )  # fmt: skip
        accept = click.option(
            self._flag("--accept"), multiple=True, metavar="DOUBT",
            help="Leave the reading as it is, in spite of this doubt.",
        )  # fmt: skip
        return [*option_flags(self.options, self.renamed), where, accept]

    def values(self, given: Mapping[str, Any]) -> dict[str, Any]:
        return {name: given[flag] for name, flag in self.renamed.items()}

    def _flag(self, flag: str) -> str:
        name = flag.removeprefix("--").replace("-", "_")
        return "--" + self.renamed[name].replace("_", "-") if name in self.renamed else flag

    def in_texts(self, texts: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(re.sub("--[a-z][a-z-]*", lambda m: self._flag(m[0]), text) for text in texts)

    def in_doubt(self, doubt: Doubt) -> Doubt:
        answers = tuple(
            Answer(label, (self._flag(flag), *rest)) for label, (flag, *rest) in doubt.answers
        )
        return replace(doubt, text=self.in_texts((doubt.text,))[0], answers=answers)

    def read(
        self, find: Callable[[File, Any], Reading[Read]], path: str, flags: Mapping[str, Any]
    ) -> Read:
        """A file beside the problem's. All that is said of it names these flags."""
        given, values = click.get_current_context().params, self.values(flags)
        try:
            reading = find(load(path), self.options(**values, plan_zone=given["timezone"]))
            found = reading.require(strict=given["strict"])
        except InputError as error:
            has_zone = given["timezone"] or values["timezone"]
            own = self if has_zone else self.but(timezone="timezone")  # It answers for all files.
            doubts = map(own.in_doubt, error.doubts if isinstance(error, QuestionError) else ())
            renamed = QuestionError(*own.in_texts(error.faults), doubts=doubts)
            print_questions(renamed, given["as_json"])
            raise renamed from None
        add_doubts(map(self.in_doubt, reading.doubts))
        return replace(found, notes=self.in_texts(found.notes))


def required(reading: Reading[Value], strict: bool, as_json: bool) -> Value:
    try:
        return reading.require(strict=strict)
    except QuestionError as error:
        print_questions(error, as_json)
        raise


def print_series(
    source: object, figures: Mapping[str, object], notes: tuple[str, ...], doubts: list[Doubt]
) -> None:
    """As JSON. What is no series, such as a tariff, has no start and no end."""
    span: dict[str, object] = {"start": None, "end": None}
    if isinstance(source, Series):
        span = {"start": source.start.isoformat(), "end": source.end.isoformat()}
    answerable = [doubt.to_dict() for doubt in doubts]
    print_json({**span, **figures, "notes": list(notes), "doubts": answerable})
