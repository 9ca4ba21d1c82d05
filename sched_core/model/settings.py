"""Dataclasses whose fields describe themselves, so that widgets and flags can be made from them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from typing import Any, Self

from sched_core.errors import InputError, check_number


@dataclass(frozen=True)
class Setting:
    """One field's label, help and range. The default's type is the field's."""

    default: Any
    label: str
    help: str
    least: float = 0
    most: float = 1e9
    step: float = 1
    choices: tuple[str, ...] = ()
    advanced: bool = False

    def field(self) -> Any:
        return field(default=self.default, metadata={"setting": self})

    def check(self, name: str, value: object) -> None:
        if self.choices:
            if value not in self.choices:
                raise InputError(f"{name} must be {' or '.join(self.choices)}, not {value!r}.")
        elif isinstance(self.default, bool):
            if not isinstance(value, bool):
                raise InputError(f"{name} must be true or false, not {value!r}.")
        else:
            check_number(name, value, self.least, self.most, whole=isinstance(self.default, int))


@dataclass(frozen=True)
class Settings:
    """The base of all such dataclasses. It checks each value against its `Setting`."""

    def __post_init__(self) -> None:
        for name, setting in self.described().items():
            setting.check(name, getattr(self, name))

    @classmethod
    def described(cls) -> dict[str, Setting]:
        return {entry.name: entry.metadata["setting"] for entry in fields(cls)}

    @classmethod
    def from_mapping(cls, values: Mapping[str, Any], owner: str) -> Self:
        """Build from names and values; a misspelt name is an error that names `owner`."""
        known = list(cls.described())
        for name in values:
            if name not in known:
                close = get_close_matches(name.lower(), known, n=1)
                hint = f" Did you mean {close[0]}?" if close else ""
                takes = ", ".join(known) or "none"
                raise InputError(f"{owner} has no parameter {name!r}; it takes {takes}.{hint}")
        return cls(**values)
