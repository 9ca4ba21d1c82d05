"""The true optimum of a small problem under prices. It shares no code with the search."""

import numpy as np
from scipy.ndimage import minimum_filter1d

import sched_core as sc
from sched_core.model.arrays import Floats
from sched_core.model.rates import rates_for


def _later(values: Floats, minutes: int) -> Floats:
    return np.concatenate([np.full(minutes, np.inf), values])[: len(values)]


def least_cost(
    instance: sc.Instance, machine: sc.Machine, prices: sc.Prices, finish_by: int, price: float
) -> float:
    """The least bill + price · TWT, over (jobs done, last job, end time). Whole minutes only."""
    per_kwh = rates_for(prices, instance, finish_by).per_kwh[:finish_by]
    paid, times = np.append(0, np.cumsum(per_kwh)) / 60, np.arange(finish_by + 1)

    def over_last(minutes: float) -> Floats:
        return np.asarray(paid - paid[(times - int(minutes)).clip(0)])

    restart = 60 * machine.switch_kwh / machine.switch_minutes * over_last(machine.switch_minutes)
    longest_idle, size = int(machine.break_even_minutes), len(instance)
    own = [
        (job.power_kw or machine.run_kw) * over_last(job.minutes)
        + price * job.weight * (times - due).clip(0)
        for job, due in zip(instance.jobs, instance.due, strict=True)
    ]
    least: dict[tuple[int, int], Floats] = {}
    for done in range(1, 2**size):
        members = [job for job in range(size) if done >> job & 1]
        for job in members:
            first = int(instance.first_setups[job])
            ready = np.where(times >= first, machine.idle_kw * over_last(first), np.inf)
            ready = ready if len(members) == 1 else np.full(len(times), np.inf)
            for before in set(members) - {job}:
                ended, setup = least[done ^ 1 << job, before], int(instance.setups[before, job])
                off = _later(np.minimum.accumulate(ended), max(setup, longest_idle + 1))
                ready = np.minimum(ready, off + restart)
                if (window := longest_idle - setup + 1) > 0:
                    idling = minimum_filter1d(
                        ended - machine.idle_kw * paid,
                        window,
                        mode="nearest",
                        origin=(window - 1) // 2,
                    )
                    ready = np.minimum(ready, _later(idling, setup) + machine.idle_kw * paid)
            least[done, job] = _later(ready, int(instance.minutes[job])) + own[job]
    return float(min(least[2**size - 1, job].min() for job in range(size)))
