"""The paper's experiment, set beside its claims. It goes on from the runs already in the store."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from benchmarks.common import arguments
from sched_core.experiments.study_file import PAPER_STUDY, read_study
from sched_core.metrics.indicators import Reference, coverage
from sched_core.running.study_results import StudyResults
from sched_core.running.study_run import StudyRun
from sched_core.storage.study_store import StudyStore

COMPARED = ["IACO", "ACO", "NSGA-II"]


def _claims(results: StudyResults, iaco: str) -> None:
    """As in the paper, the reference is made of the three algorithms' fronts alone."""
    labels, rows = [iaco, *COMPARED[1:]], []
    for instance in results.references:
        tasks = results.tasks_on(instance)
        rounds = list(zip(*(map(results.points, tasks[label]) for label in labels), strict=True))
        reference = Reference(front for fronts in rounds for front in fronts)
        for ours, *theirs in rounds:
            rows += [
                {"instance": instance, "label": label, **reference.measure(front, [])}
                | {"covered": coverage(ours, front), "covers": coverage(front, ours)}
                for label, front in zip(labels, [ours, *theirs], strict=True)
            ]
    medians = pd.DataFrame(rows).groupby(["instance", "label"]).median()
    print(f"\n{iaco}, by each instance's median:")
    for measure in ("sp", "gd", "igd_plus"):
        print(
            f"  best {measure}: "
            f"{medians[measure].unstack().idxmin(axis=1).value_counts().to_dict()}"
        )
    for label in COMPARED[1:]:
        own = medians.xs(label, level="label")
        print(
            f"  covers all of {label}'s front on {(own['covered'] == 1).sum()}, and "
            f"{own['covered'].mean():.0%} of its points; {label} covers {own['covers'].mean():.0%} "
            "of ours"
        )


def _parts(results: StudyResults) -> None:
    runs, pairs = results.runs, results.verdicts("igd_plus").pairs
    table = runs.groupby("algorithm", sort=False)[
        ["igd_plus", "hypervolume_ratio", "schedules"]
    ].median()
    for end, at in (("twt", 0), ("gap_kwh", 1)):
        least = {
            results.study.names[k]: r.front[:, at].min() for k, r in results.references.items()
        }
        table[f"{end} over best"] = (
            (runs[end] / runs["problem"].map(least)).groupby(runs["algorithm"]).median()
        )
    medians = results.cells("igd_plus")
    table["instances better than IACO"] = medians.lt(medians["IACO"], axis=0).sum()
    print("\n", table.round(3).to_string(), "\n", results.verdicts("igd_plus").overall)
    print("\n".join(pair.sentence for pair in pairs if "IACO" in (pair.better, pair.worse)))


def budgets(folder: Path, quick: bool) -> None:
    """The three algorithms and ours, at equal time and at equal iterations, over three seeds."""
    paper = read_study(PAPER_STUDY, folder)
    entries = tuple(each for each in paper.entries if each.label in [*COMPARED, "IACO+ (ours)"])
    for seconds, iterations in ((2.0, None), (None, 100), (None, 200)):
        study = replace(
            paper,
            entries=entries,
            seeds=(1,) if quick else (1, 2, 3),
            seconds=seconds,
            iterations=iterations,
        )
        (run := StudyRun(study, StudyStore())).start()
        run.wait()
        results = run.results()
        runs = results.runs.assign(
            evaluations=[each.evaluations for each in results.whole(results.finished)]
        )
        print(f"\n{study.describe()}")
        print(
            runs.groupby("algorithm")[["hypervolume_ratio", "evaluations", "seconds"]]
            .median()
            .round(3)
            .to_string()
        )
        for ours in ("IACO", "IACO+ (ours)"):
            _claims(results, ours)


def experiment(folder: Path, _: bool) -> None:
    (run := StudyRun(read_study(PAPER_STUDY, folder), StudyStore())).start()
    run.wait()
    for iaco in ("IACO", "IACO, r = 4"):
        _claims(run.results(), iaco)
    _parts(run.results())


if __name__ == "__main__":
    parts = {part.__name__: part for part in (budgets, experiment)}
    given = arguments(__doc__, parts)
    for chosen in given.only:
        parts[chosen](given.folder, given.quick)
