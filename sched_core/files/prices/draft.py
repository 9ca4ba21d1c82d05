"""A price file with the answers given so far to what it leaves open."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from sched_core.files.cells.opening import File
from sched_core.files.cells.table import Table
from sched_core.files.prices.opening import read_price_tables
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.series import PriceReading, interpret_prices


class PriceDraft:
    """The file is read when that is first needed."""

    def __init__(self, file: File, options: PriceOptions | None = None) -> None:
        self.file, self.name, self.options = file, file.name, options or PriceOptions()

    @cached_property
    def _opened(self) -> tuple[list[Table], list[str]]:
        return read_price_tables(self.file, self.options.encoding)

    @property
    def tables(self) -> list[Table]:
        return self._opened[0]

    @cached_property
    def reading(self) -> PriceReading:
        return interpret_prices(self.name, *self._opened, self.options)

    def change(self, **options: Any) -> None:
        self.options = replace(self.options, **options)
        vars(self).pop("reading", None)
        if "encoding" in options:
            vars(self).pop("_opened", None)
