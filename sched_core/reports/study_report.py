"""A study as one HTML file."""

from sched_core.plots.studies.attainment import attainment_figure
from sched_core.plots.studies.convergence_bands import convergence_bands_figure
from sched_core.plots.studies.study_boxes import study_boxes_figure
from sched_core.plots.studies.study_fronts import study_fronts_figure
from sched_core.plots.studies.sweep import sweep_figure
from sched_core.reports import html, study_tables
from sched_core.reports.tables import BEST
from sched_core.running.study_results import StudyResults
from sched_core.running.sweeps import sweep_of, swept_labels

MOST_CURVES = 10


def leading_labels(results: StudyResults, measure: str) -> list[str]:
    """The best-ranked algorithms that one chart has room for, in the study's order."""
    labels = list(results.cells(measure).columns)
    leading = list(results.verdicts(measure).ranks.index[:MOST_CURVES]) or labels[:MOST_CURVES]
    return labels if len(labels) <= MOST_CURVES else [each for each in labels if each in leading]


def study_report_bytes(results: StudyResults, measure: str = "igd_plus") -> bytes:
    labels, first = leading_labels(results, measure), next(iter(results.references))
    problem = results.study.names[first]
    figures = {
        "Spread over all runs": study_boxes_figure(results, measure),
        "Fronts of the median runs": study_fronts_figure(results, labels, columns=2),
        f"Attainment on {problem}: half of the runs reach the line": attainment_figure(
            results, first, labels
        ),
        f"Convergence on {problem}: median and quartiles": convergence_bands_figure(
            results, first, labels, "igd_plus"
        ),
    }
    for base in swept_labels(results):
        if sweep := sweep_of(results, base, measure):
            title = f"Sweep of {base}: the best is {sweep.best.entry.label}"
            figures[title] = sweep_figure(sweep, sweep.parameters[:2], results.measures[measure])
    verdicts = results.verdicts(measure)
    tables = {name: study_tables.cell_texts(results, name) for name in results.measures}
    return html.render(
        "study.html",
        {"charts": {f"chart{at}": html.chart(each) for at, each in enumerate(figures.values())}},
        title=results.study.name,
        answer=study_tables.headline(results, measure),
        findings=study_tables.findings(verdicts),
        method=study_tables.describe_method(verdicts),
        failures=results.describe_failures(),
        ranks=html.table(study_tables.rank_table(verdicts)),
        charts=list(figures),
        best=BEST,
        tables=[
            (
                study_tables.headline(results, name),
                study_tables.describe_cells(results, name),
                # A page has room for five columns.
                [
                    html.table(cells.iloc[:, at : at + 5].reset_index(allow_duplicates=True))
                    for at in range(0, cells.shape[1], 5)
                ],
            )
            for name, cells in tables.items()
        ],
        settings=study_tables.study_settings(results),
    )
