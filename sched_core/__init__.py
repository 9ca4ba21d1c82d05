"""Scheduling with sequence-dependent setups: lateness against energy.

Each name is imported on first use, so that reading a file does not load the searches and charts.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from sched_core.version import VERSION

if TYPE_CHECKING:
    from sched_core.algorithms.solve import solve
    from sched_core.errors import InputError
    from sched_core.files.cicirello import write_cicirello
    from sched_core.files.orders.profile import read_plant
    from sched_core.files.power.series import read_power
    from sched_core.files.prices.series import read_prices
    from sched_core.files.reading import read
    from sched_core.metrics.indicators import indicators
    from sched_core.model.bill.demand import DemandCharge
    from sched_core.model.bill.site import Site
    from sched_core.model.generator import generate
    from sched_core.model.instance import Instance, Job
    from sched_core.model.line import Line
    from sched_core.model.machine import Machine
    from sched_core.model.power import Power
    from sched_core.model.prices import Prices, Tariff
    from sched_core.model.pricing import Pricing
    from sched_core.model.result import Result
    from sched_core.model.schedule import Schedule
    from sched_core.plots.front import front_figure
    from sched_core.plots.gantt import gantt_figure
    from sched_core.storage.run_file import read_plan

__version__ = VERSION
__all__ = [
    "DemandCharge",
    "InputError",
    "Instance",
    "Job",
    "Line",
    "Machine",
    "Power",
    "Prices",
    "Pricing",
    "Result",
    "Schedule",
    "Site",
    "Tariff",
    "front_figure",
    "gantt_figure",
    "generate",
    "indicators",
    "read",
    "read_plan",
    "read_plant",
    "read_power",
    "read_prices",
    "solve",
    "write_cicirello",
]
_MODULES = {
    "solve": "algorithms.solve",
    "InputError": "errors",
    "write_cicirello": "files.cicirello",
    "read_plant": "files.orders.profile",
    "read_power": "files.power.series",
    "read_prices": "files.prices.series",
    "read": "files.reading",
    "indicators": "metrics.indicators",
    "DemandCharge": "model.bill.demand",
    "Site": "model.bill.site",
    "generate": "model.generator",
    "Instance": "model.instance",
    "Job": "model.instance",
    "Line": "model.line",
    "Machine": "model.machine",
    "Power": "model.power",
    "Prices": "model.prices",
    "Tariff": "model.prices",
    "Pricing": "model.pricing",
    "Result": "model.result",
    "Schedule": "model.schedule",
    "front_figure": "plots.front",
    "gantt_figure": "plots.gantt",
    "read_plan": "storage.run_file",
}


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:  # mypy would take any misspelt name for one of these.

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            globals()[name] = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
        elif name in {module.partition(".")[0] for module in _MODULES.values()}:
            for module in _MODULES.values():  # As in `sched_core.model.instance.Job`.
                import_module(f"{__name__}.{module}")
        if name not in globals():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]
