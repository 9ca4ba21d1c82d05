"""The stored format, as JSON. The store and the run file share it.

Users' files hold these structures: a released field never changes its meaning, a new one needs a
default, and any other change needs a new FORMAT and a migration.
"""

from datetime import date, datetime
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

from sched_core.storage.array_format import Array, Count
from sched_core.storage.event_format import Events, Moment
from sched_core.storage.pricing_format import Power, Prices, Pricing, Site

FORMAT = 3
# A cell that is no text or number is its kind and its value, such as ("date", "2025-05-05").
Cell = str | float | tuple[Literal["datetime", "date", "time", "timedelta"], str]
Parameters = dict[str, bool | int | float | str]
Amounts = tuple[tuple[str, float], ...]


class Job(Struct, array_like=True):
    name: str
    minutes: float
    due: float | None
    weight: float
    power_kw: float | None
    family: str | None
    due_at: Moment | None
    # The rules' fields. A job is stored as a list, so a new one goes last.
    release: float = 0.0
    firm: bool = False
    line: str | None = None
    fixed_start: float | None = None
    running: bool = False
    frozen_until: float = 0.0
    after: tuple[str, ...] = ()
    wait_after: float = 0.0
    needs: Amounts = ()


class Calendar(Struct):
    start: Moment
    shifts: list[tuple[int, int, int]]
    closed_days: list[date]
    closed_periods: list[tuple[Moment, Moment]] = []


class SetupTable(Struct):
    """Between kinds of job. `parts` are the model's "minutes", "first_minutes" and so on."""

    kinds: Array
    parts: dict[
        Literal["minutes", "first_minutes", "kwh", "first_kwh", "forbidden", "first_forbidden"],
        Array,
    ]


class Line(Struct):
    name: str
    minutes: Array  # NaN where it cannot run the job.
    machine: dict[
        Literal["run_kw", "idle_kw", "switch_kwh", "switch_minutes", "switches_off"], bool | float
    ]
    table: Count
    job_kw: Array | None
    shifts: list[tuple[int, int, int]] | None
    closed_days: list[date]
    closed_periods: list[tuple[Moment, Moment]]
    downtime: list[tuple[Moment, Moment]] = []
    changeover_needs: Amounts = ()


class Instance(Struct):
    """Format 1 has `setups` and `first_setups`, by job. Later ones have `tables`, its own first."""

    name: str
    notes: list[str]
    jobs: list[Job]
    setups: Array | None
    first_setups: Array | None
    calendar: Calendar | None
    tables: list[SetupTable] = []
    lines: list[Line] = []
    resources: Amounts = ()
    time_objective: str = "tardiness"


class Scenario(Struct):
    name: str
    prices: Prices
    carbon: Prices | None
    idle_kw: float
    lateness_cost: float
    site: Site | None = None


class Schedules(Struct):
    """A row for each. Without `starts`, every job starts as early as it can."""

    orders: Array
    starts: Array | None
    lines: Array | None = None


class Edit(Struct):
    """Without an `instance`, it is on the run's. Its events are on the run's export. The derived
    problem is stored too, so that a plan keeps its figures if a later release derives another."""

    schedule: Schedules
    based_on: Count
    instance: Instance | None
    frozen_until: float | None = None  # Format 2 has this, and no events.
    events: Events | None = None


class View(Struct):
    chosen: Count
    what_if: Scenario | None
    scenarios: list[Scenario]
    edit: Edit | None = None


class Entry(Struct):
    label: str
    algorithm: str
    parameters: Parameters


class Budget(Struct):
    seconds: float | None
    iterations: int | None
    seed: int
    threads: int


class History(Struct):
    """Snapshot k has the next `counts[k]` rows of `points`."""

    seconds: list[float]
    iterations: list[Count]
    counts: list[Annotated[int, Meta(ge=1)]]
    points: Array


class Frame(Struct):
    seconds: float
    iterations: Count
    points: Array
    convergence: float
    cells: Array
    by_arcs: bool


class Proof(Struct):
    whole_front: bool
    least_energy: bool
    gap_kwh_bound: float | None
    least_setups: bool = False
    setup_minutes_bound: float | None = None


class Result(Struct):
    seconds: float
    iterations: Count
    evaluations: Count
    progress: float
    cancelled: bool
    proof: Proof
    front: Schedules
    history: History
    pheromones: dict[str, Array]
    finish_by: float | None
    price_blind: Schedules | None
    retimed: bool
    notes: list[str]
    frames: list[Frame] = []


class Run(Struct):
    """`results` go by the labels of `entries`."""

    machine: Parameters
    entries: list[Entry]
    budget: Budget
    pricing: Pricing | None
    results: dict[str, Result]
    failures: dict[str, str]
    version: str
    start: Schedules | None = None
    start_notes: list[str] = []
    export: Instance | None = None  # With `events`, what the run's problem is derived from.
    events: Events | None = None


class Heading(Struct):
    """What every format's run file begins with."""

    greensched_run: int


class RunFile(Heading):
    name: str
    created: Annotated[datetime, Meta(tz=True)]
    instance: Instance
    run: Run
    view: View


class Study(Struct):
    name: str
    machine: Parameters
    entries: list[Entry]
    grid: dict[str, list[bool | int | float | str]]
    seeds: list[int]
    seconds: float | None
    iterations: int | None
    version: str
    objective: str = "energy"
    terms: Pricing | None = None


class File(Struct):
    name: str
    data: bytes


class Table(Struct):
    name: str
    rows: list[tuple[int, list[Cell]]]
    delimiter: str | None
    sheet: str | None


class Source(Struct):
    table: Table
    given_as: str
    file_name: str = ""
    is_remembered: bool = False


class Book(Struct):
    """A planner's tables as they were edited, in format 2."""

    name: str
    tables: list[Table]
    sides: dict[str, Table]
    notes: list[str]


class Problem(Struct):
    """An upload: an `origin` or `files`, with the answers and the edits made to it."""

    origin: Instance | None
    files: dict[str, File] = {}
    options: dict[str, Any] | None = None  # None for a problem that is as it came.
    edited: Book | None = None  # Format 2's, as `remembered` is.
    last_good: Instance | None = None  # What stays in use while the edits have faults.
    is_start_proposed: bool = False
    plant: str = ""
    remembered: dict[str, Table] = {}
    plant_tables: dict[str, Source] = {}
    edits: dict[str, Source | None] = {}  # None is a table that was removed.
    is_confirmed: bool = True


class Curve(Struct):
    """Uploaded or edited prices. A file with open questions has none yet."""

    prices: Prices | None
    file: File | None
    options: dict[str, Any]


class PowerCurve(Struct):
    """The same for a site's other load or its solar power."""

    power: Power | None
    file: File | None
    options: dict[str, Any]


class Selection(Struct):
    """What one browser had chosen."""

    problem: str
    machine: Parameters
    run: str | None
    curves: dict[str, str]  # The chosen prices, carbon intensity, load and sun.
    waiting: dict[str, File]  # Tables that came before their job list.
    site: Parameters | None = None  # Its terms, by the names of `Site`'s fields.


class Trial(Struct):
    values: Parameters
    score: float


class Tuning(Struct):
    """As far as it has come. `references` are the fronts that its scores are measured against."""

    references: list[Array] = []
    trials: list[Trial] = []
    seconds: float = 0.0
    winner: Parameters | None = None  # Of all `trials`, once they have raced.
    tests: int = 0  # Each earlier test has used up its seeds.
