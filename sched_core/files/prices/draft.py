"""A price file with the answers given so far to what it leaves open."""

from functools import cached_property

from sched_core.files.cells.opening import File
from sched_core.files.cells.table import Table
from sched_core.files.prices.options import PriceOptions
from sched_core.files.prices.series import PriceFile, interpret_prices, open_prices
from sched_core.files.series.draft import SeriesDraft
from sched_core.files.series.reading import Reading
from sched_core.model.prices import Prices


class PriceDraft(SeriesDraft[Prices, PriceOptions]):
    def __init__(self, file: File, options: PriceOptions | None = None) -> None:
        super().__init__(file, options or PriceOptions())

    @cached_property
    def _opened(self) -> PriceFile:
        return open_prices(self.file, self.options.encoding)

    @property
    def tables(self) -> list[Table]:
        return self._opened.tables

    @property
    def urdb_titles(self) -> list[str]:
        """Of its tariffs of the Utility Rate Database. A series has none."""
        return [each.title for each in self._opened.urdb_entries]

    def _read(self) -> Reading[Prices]:
        return interpret_prices(self._opened, self.options)
