"""A price file with the answers given so far to what it leaves open."""

from dataclasses import replace
from typing import Any

from sched_core.files.cells.opening import File, read_tables
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.series import interpret_prices


class PriceDraft:
    def __init__(self, file: File) -> None:
        self.name, self.options = file.name, PriceOptions()
        self.tables, self._notes = read_tables(file)
        self.change()

    def change(self, **options: Any) -> None:
        self.options = replace(self.options, **options)
        self.reading = interpret_prices(self.name, self.tables, self._notes, self.options)
