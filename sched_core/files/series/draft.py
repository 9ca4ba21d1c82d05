"""The file of a series, with the answers given so far to what it leaves open."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Generic, TypeVar

from sched_core.files.cells.opening import File
from sched_core.files.cells.table import Table
from sched_core.files.series.options import SeriesOptions
from sched_core.files.series.reading import Reading, Value

Options = TypeVar("Options", bound=SeriesOptions)


class SeriesDraft(ABC, Generic[Value, Options]):
    """The file is read when that is first needed. A subclass keeps it as `_opened`."""

    def __init__(self, file: File, options: Options) -> None:
        self.file, self.name, self.options = file, file.name, options

    @property
    @abstractmethod
    def tables(self) -> list[Table]: ...

    @abstractmethod
    def _read(self) -> Reading[Value]: ...

    @cached_property
    def reading(self) -> Reading[Value]:
        return self._read()

    @property
    def has_answers(self) -> bool:
        return self.options != type(self.options)()

    def read_by(self, options: Options) -> None:
        if options.encoding != self.options.encoding:
            vars(self).pop("_opened", None)
        vars(self).pop("reading", None)
        self.options = options

    def forget_answers(self) -> None:
        self.read_by(type(self.options)())
