"""IACO+ on a shop, without prices."""

from sched_core.algorithms.colony.frames import FrameRecorder
from sched_core.algorithms.colony.iaco_plus import IacoPlusParameters
from sched_core.algorithms.colony.trails import MATRICES
from sched_core.algorithms.run import Run
from sched_core.algorithms.shop.ants.colony import ShopColony
from sched_core.algorithms.shop.ants.tied_colony import TiedColony
from sched_core.algorithms.shop.search import first_findings, search_setup


def search(run: Run, parameters: IacoPlusParameters) -> None:
    plans, size, ants = first_findings(run), len(run.instance), int(parameters.ants)
    setup, settings = search_setup(run, plans, only_tardiness=False), parameters.for_kernels(size)
    kind = TiedColony if run.instance.is_tied else ShopColony
    colony = kind(setup, run.budget.seed, plans, settings, ants)
    matrices = dict(zip(MATRICES, colony.pheromone.arcs[:, :size, :size], strict=True))
    recorder = FrameRecorder(run, matrices, settings.by_arcs, lambda row: colony.route_of(row).jobs)
    for work in run.slices():
        walks = min(work, run.iteration_limit * ants - colony.walks)
        run.evaluations += colony.work(plans.archive, run.progress, walks)
        run.iterations = colony.walks // ants
        recorder.record_if_due()
    plans.closest = colony.closest
    recorder.finish()
