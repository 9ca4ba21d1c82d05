"""A price file with the answers given so far to what it leaves open."""

from copy import deepcopy
from functools import cached_property

from sched_core.files.cells.findings import Findings
from sched_core.files.cells.opening import File
from sched_core.files.cells.table import Table
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.series import interpret_prices
from sched_core.files.series.opening import open_series
from sched_core.files.series.reading import Reading
from sched_core.model.prices import Prices


class PriceDraft:
    """The file is read when that is first needed."""

    def __init__(self, file: File, options: PriceOptions | None = None) -> None:
        self.file, self.name, self.options = file, file.name, options or PriceOptions()

    @cached_property
    def _opened(self) -> tuple[list[Table], Findings]:
        findings = Findings()
        return open_series(self.file, findings, self.options.encoding), findings

    @property
    def tables(self) -> list[Table]:
        return self._opened[0]

    @cached_property
    def reading(self) -> Reading[Prices]:
        tables, findings = self._opened
        return interpret_prices(self.name, tables, self.options, deepcopy(findings))

    @property
    def has_answers(self) -> bool:
        return self.options != PriceOptions()

    def read_by(self, options: PriceOptions) -> None:
        if options.encoding != self.options.encoding:
            vars(self).pop("_opened", None)
        vars(self).pop("reading", None)
        self.options = options
