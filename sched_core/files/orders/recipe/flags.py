"""A recipe as flags: the form in which the command line takes it and doubts offer their answers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from typing import Any, NamedTuple

from sched_core.errors import InputError
from sched_core.files.orders.recipe.recipe import ORDERS, Recipe
from sched_core.files.orders.roles import KINDS, ROLES

OF_TABLE = "::"  # As in rates.csv::Speed.
Changes = dict[str, Any]


class Flag(NamedTuple):
    """One that can be repeated. `changes` makes a part of a recipe from its value."""

    metavar: str
    help: str
    changes: Callable[[str], Changes]


def addressed(table: str, text: str) -> str:
    """`text` as it is written for that table. The orders need no prefix."""
    if table == ORDERS and OF_TABLE not in text:
        return text
    return f"{table}{OF_TABLE}{text}"


def _of_table(part: Callable[[str], Changes]) -> Callable[[str], Changes]:
    def changes(value: str) -> Changes:
        table, text = value.split(OF_TABLE, 1) if OF_TABLE in value else (ORDERS, value)
        return {"tables": {table: part(text)}}

    return changes


def _pair(text: str, *, at_last: bool = False) -> dict[str, str]:
    name, value = text.rsplit("=", 1) if at_last else text.split("=", 1)
    return {name: value}


def _figures(text: str) -> dict[str, float]:
    return {name: float(value) for name, value in _pair(text, at_last=True).items()}


def _table_setting(name: str, convert: Callable[[str], object] = str) -> Callable[[str], Changes]:
    def changes(value: str) -> Changes:
        table, setting = value.split("=", 1) if "=" in value else (ORDERS, value)
        return {"tables": {table: {name: convert(setting)}}}

    return changes


def _numbers(text: str) -> list[int]:
    return [int(each) for each in text.replace(",", " ").split()]


FLAGS = {
    "--kind": Flag(
        "TABLE=KIND", f"What a file or sheet is: {', '.join(KINDS)}.", _table_setting("kind")
    ),
    "--map": Flag(
        "ROLE=HEADER",
        f"Choose a column; an empty HEADER means none. The orders' roles: "
        f"{', '.join(ROLES[ORDERS])}. Put TABLE:: first for another table, as in the next "
        "six flags.",
        _of_table(lambda text: {"roles": _pair(text)}),
    ),
    "--column-unit": Flag(
        "HEADER=UNIT",
        "A column's unit, such as hours, '8 hours', 'per minute', months or percent.",
        _of_table(lambda text: {"units": _pair(text, at_last=True)}),
    ),
    "--ignore": Flag("HEADER", "Set a column aside.", _of_table(lambda text: {"ignore": [text]})),
    "--keep": Flag(
        "COLUMN=VALUE",
        "Use only these rows. Repeat it for more values or columns.",
        _of_table(lambda text: {"keep": _pair(text)}),
    ),
    "--drop": Flag(
        "COLUMN=VALUE", "Leave these rows out.", _of_table(lambda text: {"drop": _pair(text)})
    ),
    "--line-column": Flag(
        "HEADER",
        "A column of one line's times. Repeat it for each line.",
        _of_table(lambda text: {"line_columns": [text]}),
    ),
    "--step": Flag(
        "STEP",
        "Make a column or rows, as in 'compute [Hours] = [Qty] / [Rate]'. See docs/recipes.md.",
        _of_table(lambda text: {"steps": [text]}),
    ),
    "--by": Flag("TABLE=HEADER", "The orders' column that a table goes by.", _table_setting("by")),
    "--for-line": Flag("TABLE=LINE", "The line that a table is about.", _table_setting("line")),
    "--header-row": Flag(
        "TABLE=ROW", "The row of a table's headers.", _table_setting("header_row", int)
    ),
    "--skip-rows": Flag(
        "TABLE=ROWS", "The rows that are totals or remarks.", _table_setting("skip_rows", _numbers)
    ),
    "--product-rate": Flag(
        "NAME=PER_HOUR", "The rate of one product.", lambda text: {"rates": _figures(text)}
    ),
    "--capacity": Flag(
        "NAME=UNITS",
        "How many there are of one resource.",
        lambda text: {"capacities": _figures(text)},
    ),
    "--priority": Flag(
        "NAME=WEIGHT",
        "The weight of one priority, such as HIGH=5.",
        lambda text: {"priorities": _figures(text)},
    ),
    "--accept": Flag(
        "DOUBT", "Answer a doubt with 'it is right'.", lambda text: {"accept": [text]}
    ),
}


def recipe_of_flags(flags: Iterable[tuple[str, str]]) -> Recipe:
    """From pairs of a flag in FLAGS and its value."""
    recipe = Recipe()
    for name, value in flags:
        try:
            changes = FLAGS[name].changes(value)
        except ValueError:
            raise InputError(f"Write {name} as {FLAGS[name].metavar}, not '{value}'.") from None
        if name == "--keep":
            _add_kept_values(changes, recipe)
        recipe = recipe.overruled_by(Recipe.from_mapping(changes))
    return recipe


def _add_kept_values(changes: Changes, recipe: Recipe) -> None:
    """A repeated --keep widens the choice, where a later recipe's would replace it."""
    for address, table in changes["tables"].items():
        earlier = recipe.tables[address].keep if address in recipe.tables else {}
        table["keep"] = {
            header: [*earlier.get(header, ()), value] for header, value in table["keep"].items()
        }


def recipe_of_args(args: Sequence[str]) -> Recipe:
    """What an answer's flags say."""
    described = {entry.name: entry.metadata for entry in fields(Recipe)}
    repeated, options, words = [], dict[str, object](), iter(args)
    for flag in words:
        name = flag.removeprefix("--").replace("-", "_")
        if flag in FLAGS:
            repeated.append((flag, next(words)))
        elif described[name].get("is_flag"):
            options[name] = True
        else:
            options[name] = described[name].get("type", str)(next(words))
    return recipe_of_flags(repeated).overruled_by(Recipe.from_mapping(options))
