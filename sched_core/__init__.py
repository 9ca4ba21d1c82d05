"""Scheduling with sequence-dependent setups: lateness against energy."""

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
from sched_core.version import VERSION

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
