"""Putting jobs back where a planner's plan had them, as far as that costs nothing."""

from collections.abc import Iterator, Sequence
from itertools import combinations, groupby

from sched_core.algorithms.archive import Figures
from sched_core.algorithms.shop.plans import PlanFindings
from sched_core.algorithms.shop.tied.rows import plan_findings
from sched_core.model.arrays import Order
from sched_core.model.machine import TIME_NOISE
from sched_core.model.plant import Plant, make_plant
from sched_core.model.schedule import Schedule
from sched_core.planning.moves import moved_between
from sched_core.planning.openings import sequences_of

MOST_JOB_STEPS = 4_000_000  # For a whole front: about half a second.
TRIAL_OVERHEAD = 100  # What a trial takes besides its jobs, in such steps.
TIED_JOB_STEPS = 20  # What a job of a tied plan takes.
MOST_JOBS_IN_PAIRS = 30
Sequences = list[list[int]]


def with_fewer_moved(front: Sequence[Schedule], start: Schedule) -> list[Schedule]:
    """For plans whose jobs wait only for the rules. None gets worse in any figure."""
    instance, machine = start.instance, start.machine
    if not instance.allowed[start.line_of, start.order].all():  # `step` would not notice.
        return list(front)
    plans = plan_findings(
        make_plant(instance, machine, start.objective), instance, machine, start.pricing
    )
    steps_a_trial = len(instance) * (TIED_JOB_STEPS if instance.is_tied else 1) + TRIAL_OVERHEAD
    original, trials_left = sequences_of(start), MOST_JOB_STEPS // steps_a_trial
    stable = []
    for at, schedule in enumerate(front):
        # Each may use a quarter of what is left, as the least late is the one most often taken.
        most_trials = trials_left // min(len(front) - at, 4)
        moved_back, used = _move_back(plans, schedule, original, most_trials)
        trials_left -= used
        stable.append(schedule if moved_back is None else plans.schedule_of(moved_back))
    return stable


def _move_back(
    plans: PlanFindings, schedule: Schedule, original: Sequences, most_trials: int
) -> tuple[Order | None, int]:
    """Take each trial that is no worse and has fewer jobs moved. Returns the last that was taken,
    and the trials used."""
    plant, sequences, starts = plans.plant, sequences_of(schedule), schedule.by_job(schedule.starts)
    figures = plans.evaluate(plans.row_like(schedule))
    is_later = figures.twt > schedule.time_score + plant.twt_noise
    if is_later or figures.breach or figures.spent / 60 > schedule.spent + plant.spent_noise:
        return None, 0  # A tied plan's turns cannot always be told from its times.
    noises = Figures(plant.twt_noise / 4, plant.spent_noise / 4, TIME_NOISE, 0)
    limits = [value + noise for value, noise in zip(figures, noises, strict=True)]
    moved, tried, taken = moved_between(original, sequences), 0, None
    while moved:
        for trial in _trials(plant, sequences, original, moved):
            if tried == most_trials:
                return taken, tried
            row, tried = plans.row_from(trial, starts), tried + 1
            if any(value > limit for value, limit in zip(plans.evaluate(row), limits, strict=True)):
                continue
            still_moved = moved_between(original, trial)
            if len(still_moved) < len(moved):
                sequences, moved, taken = trial, _in_turn(still_moved, moved), row
                break
        else:
            break
    return taken, tried


def _in_turn(still_moved: list[int], moved: list[int]) -> list[int]:
    """Go on after the job that has gone back, since those before it have just been tried."""
    remaining = set(still_moved)
    gone_back = next(at for at, job in enumerate(moved) if job not in remaining)
    turn = {job: (at - gone_back) % len(moved) for at, job in enumerate(moved)}
    return sorted(still_moved, key=lambda job: turn.get(job, 0))


def _trials(
    plant: Plant, sequences: Sequences, original: Sequences, moved: list[int]
) -> Iterator[Sequences]:
    """One job goes back; all do; those of a line, or a run of neighbours; two lines trade all
    their jobs; a pair of jobs goes back."""
    places = {job: (line, at) for line, jobs in enumerate(original) for at, job in enumerate(jobs)}
    away = set(moved)

    def put_back(jobs: set[int]) -> Sequences:
        """Each goes after the nearest of its former predecessors that is in its place."""
        lines = [[job for job in each if job not in jobs] for each in sequences]
        for job in sorted(jobs, key=places.__getitem__):
            line, at = places[job]
            earlier = reversed(original[line][:at])
            before = next((each for each in earlier if each in jobs or each not in away), None)
            lines[line].insert(0 if before is None else lines[line].index(before) + 1, job)
        return lines

    def may_run(line: int, jobs: list[int]) -> bool:
        return bool(plant.tasks["is_allowed"][line, jobs].all())

    for job in moved:
        yield put_back({job})
    yield original
    for line, jobs in enumerate(original):
        yield put_back(away & {*jobs, *sequences[line]})
        for is_away, neighbours in groupby(jobs, key=away.__contains__):
            if is_away and len(run := set(neighbours)) > 1:
                yield put_back(run)
    for one, other in combinations(range(len(original)), 2):
        if may_run(one, sequences[other]) and may_run(other, sequences[one]):
            traded = list(sequences)
            traded[one], traded[other] = sequences[other], sequences[one]
            yield traded
    for pair in combinations(moved[:MOST_JOBS_IN_PAIRS], 2):
        yield put_back(set(pair))
