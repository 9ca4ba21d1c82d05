"""How much each job's lateness counts."""

from sched_core.files.cells.doubts import Answer, question
from sched_core.files.cells.findings import listing
from sched_core.files.cells.headers import same_name
from sched_core.files.orders.tidy.table import TidyTable
from sched_core.files.orders.vocabulary import is_blank

MOST_ASKED_PRIORITIES = 5
_LEVELS = {4: "urgent", 3: "high", 2: "normal", 1: "low"}


def read_weights(jobs: TidyTable) -> list[float]:
    notes, role = jobs.findings.notes, "priority" if jobs.has("priority") else "weight"
    if not jobs.has(role):
        notes.append("There is no weight column, so every job has the weight 1.")
        return [1.0] * len(jobs)
    weights = _of_priorities(jobs) if role == "priority" else jobs.amounts(role).tolist()
    rows = zip(jobs.frame.rows, jobs.cells(role), strict=True)
    if blank := [row.number for row, cell in rows if is_blank(cell)]:
        notes.append(f"With no {role}, row {listing(blank)} has the weight 1.")
    return [weight if weight == weight else 1.0 for weight in weights]


def rank_in(priority: str) -> int | None:
    """Of '2', '2.0', 'P2' or '2 - high'."""
    digits = priority.lstrip("Pp").split(" ")[0].removesuffix(".0").removesuffix(",0")
    return int(digits) if digits.isdecimal() and len(digits) < 10 else None


def ranked_weights(jobs: TidyTable) -> dict[str, float]:
    """By priority: the recipe's weight, or else by rank, so that the lowest of k gets k."""
    given = {same_name(name): float(weight) for name, weight in jobs.options.priorities.items()}
    ranks = {name: rank_in(name) for name in jobs.different("priority")}
    numbers = sorted({rank for rank in ranks.values() if rank is not None}, reverse=True)
    weight_of = {rank: float(at + 1) for at, rank in enumerate(numbers)}
    weights = {name: weight_of[rank] for name, rank in ranks.items() if rank is not None}
    return weights | {name: given[same_name(name)] for name in ranks if same_name(name) in given}


def _of_priorities(jobs: TidyTable) -> list[float]:
    used = [name for name in jobs.different("priority") if not is_blank(name)]
    weights = ranked_weights(jobs)
    known = {same_name(name): weight for name, weight in weights.items()}
    if weights:
        ranked = sorted(weights, key=weights.__getitem__, reverse=True)
        pairs = [f"{name} → {weights[name]:g}" for name in ranked]
        jobs.findings.notes.append(f"Priorities become these weights: {listing(pairs)}.")
    unknown = [name for name in used if name not in weights]
    if unknown:
        jobs.faulty[jobs.header("priority") or ""] = set(unknown)
    for name in unknown[:MOST_ASKED_PRIORITIES]:
        with jobs.findings.collecting():
            raise question(
                f"{jobs.name}: '{name}' in '{jobs.header('priority')}' is no known priority. How "
                "urgent is it?",
                *(
                    Answer(
                        f"{word.capitalize()}: weight {level}", ("--priority", f"{name}={level}")
                    )
                    for level, word in _LEVELS.items()
                ),
            )
    return [known.get(key, 1.0) for key in jobs.keys("priority")]
