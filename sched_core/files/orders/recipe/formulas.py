"""Arithmetic on columns. A formula can come from anyone's plant file, and runs nothing else."""

import ast
import operator
import re
from collections.abc import Callable

import numpy as np
from simpleeval import InvalidExpression, SimpleEval

from sched_core.errors import InputError
from sched_core.files.cells.table import narrow
from sched_core.model.arrays import Floats

LONGEST_FORMULA = 300
MOST_TERMS = 60
_SIGNS = str.maketrans({"×": "*", "·": "*", "÷": "/", "−": "-"})
_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS: dict[str, Callable[..., Floats]] = {
    "min": lambda one, other: np.minimum(one, other),
    "max": lambda one, other: np.maximum(one, other),
    "ceil": lambda value: np.ceil(np.round(value, 9)),
}
_ADVICE = "Use columns in brackets, numbers, + − × ÷, min(a, b), max(a, b) and ceil(a)."


def check_length(formula: str) -> None:
    if len(formula) > LONGEST_FORMULA:
        raise InputError(
            f"A formula may have {LONGEST_FORMULA} characters, and '{formula[:40]}…' has "
            f"{len(formula):,}. Compute it in several steps."
        )


def evaluate(formula: str, headers: list[str], column: Callable[[str], Floats]) -> Floats:
    """One value for each row, or one for all. `column` gives the numbers under a header."""
    text, used = _with_short_names(formula, headers)
    try:
        tree = ast.parse(text.strip(), mode="eval")
    except (SyntaxError, ValueError, MemoryError, RecursionError):
        raise InputError(f"The formula '{formula}' cannot be read. {_ADVICE}") from None
    if sum(isinstance(node, ast.expr) for node in ast.walk(tree)) > MOST_TERMS:
        raise InputError(
            f"The formula '{formula[:40]}…' is too large. Compute it in several steps."
        )

    def named(node: ast.Name) -> Floats:
        if node.id not in used:
            raise InputError(f"The formula '{formula}' names no column with '{node.id}'. {_ADVICE}")
        return column(used[node.id])

    evaluator = SimpleEval(_OPERATORS, _FUNCTIONS)
    arithmetic = (ast.BinOp, ast.UnaryOp, ast.Call)
    evaluator.nodes = {kind: evaluator.nodes[kind] for kind in arithmetic}
    evaluator.nodes |= {ast.Name: named, ast.Constant: _number}
    try:
        with np.errstate(all="ignore"):
            return np.asarray(evaluator.eval(text, tree.body), float)
    except (InvalidExpression, TypeError, OverflowError):
        raise InputError(f"The formula '{formula}' is more than arithmetic. {_ADVICE}") from None


def _number(node: ast.Constant) -> np.float64:
    """Never a text or one of Python's whole numbers, both of which can grow without end."""
    if isinstance(node.value, bool) or not isinstance(node.value, int | float):
        raise TypeError
    return np.float64(node.value)


def _with_short_names(formula: str, headers: list[str]) -> tuple[str, dict[str, str]]:
    """Headers may hold any sign, brackets too, so the longest that fits is taken."""
    present = [each for each in headers if each.casefold() in formula.casefold()]
    present.sort(key=len, reverse=True)
    used = {f"_{at}": header for at, header in enumerate(present)}
    patterns = []
    for name, header in used.items():
        spelt = re.escape(header)
        bare = rf"|(?<!\w){spelt}(?![\w(])" if header[0].isalpha() else ""
        patterns.append(rf"(?P<{name}>\[{spelt}\]{bare})")
    if patterns:
        pattern = "|".join(patterns)
        formula = re.sub(
            pattern, lambda found: f" {found.lastgroup} ", formula, flags=re.IGNORECASE
        )
    if unknown := re.search(r"\[([^\]]*)\]", formula):
        raise InputError(
            f"There is no column '{unknown[1]}' to compute with. The columns are: "
            f"{', '.join(headers[:30])}."
        )
    return narrow(formula).translate(_SIGNS), used
