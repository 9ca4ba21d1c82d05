"""The base of each reader's options, from which flags are made."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from sched_core.errors import InputError


def option(text: str, choices: tuple[str, ...] = ()) -> Any:
    return field(default=None, metadata={"help": text, "choices": choices})


def figure(text: str) -> Any:
    return field(default=None, metadata={"help": text, "type": float})


def whole_number(text: str) -> Any:
    return field(default=None, metadata={"help": text, "type": int})


def switch(text: str) -> Any:
    return field(default=False, metadata={"help": text, "is_flag": True})


@dataclass(frozen=True, kw_only=True)
class Options:
    """The base of each reader's options."""

    def __post_init__(self) -> None:
        for entry in fields(self):
            choices, value = entry.metadata.get("choices"), getattr(self, entry.name)
            if choices and value is not None and value not in choices:
                raise InputError(
                    f"{entry.name} must be one of {', '.join(choices)}, not {value!r}."
                )

    @classmethod
    def from_mapping(cls, values: Mapping[str, Any], owner: str) -> Self:
        known = [entry.name for entry in fields(cls)]
        if unknown := values.keys() - set(known):
            raise InputError(
                f"{owner} has no option {min(unknown)!r}; it takes {', '.join(known)}."
            )
        return cls(**values)
