"""A file of load or generation with the answers given so far to what it leaves open."""

from copy import deepcopy
from functools import cached_property

from sched_core.files.cells.findings import Findings
from sched_core.files.cells.opening import File
from sched_core.files.cells.table import Table
from sched_core.files.power.options import PowerOptions
from sched_core.files.power.series import interpret_power
from sched_core.files.series.draft import SeriesDraft
from sched_core.files.series.opening import open_series
from sched_core.files.series.reading import Reading
from sched_core.model.power import Power


class PowerDraft(SeriesDraft[Power, PowerOptions]):
    def __init__(self, file: File, options: PowerOptions | None = None) -> None:
        super().__init__(file, options or PowerOptions())

    @cached_property
    def _opened(self) -> tuple[list[Table], Findings]:
        findings = Findings()
        return open_series(self.file, findings, self.options.encoding), findings

    @property
    def tables(self) -> list[Table]:
        return self._opened[0]

    def _read(self) -> Reading[Power]:
        tables, findings = self._opened
        return interpret_power(self.name, tables, self.options, deepcopy(findings))
