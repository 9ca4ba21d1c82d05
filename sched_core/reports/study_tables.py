"""A study's results as tables and sentences, and as LaTeX and Excel."""

import math

import pandas as pd

from sched_core.files.cells.export import Sheet, xlsx_bytes
from sched_core.metrics.significance import Verdicts, p_text
from sched_core.reports.bill_parts import pricing_settings
from sched_core.reports.latex import latex_preamble, latex_text
from sched_core.reports.run_tables import describe_switching
from sched_core.reports.tables import BEST
from sched_core.running.study_results import StudyResults

MOST_SENTENCES = 15


def _figure(value: float, measure: str) -> str:
    return f"{value:,.{ {'twt': 0, 'gap_kwh': 3}.get(measure, 4) }f}"


def cell_texts(results: StudyResults, measure: str) -> pd.DataFrame:
    """'median (interquartile range)' for problems × algorithms, with a star on each row's best."""
    median = results.cells(measure)
    spread = results.cells(measure, 0.75) - results.cells(measure, 0.25)
    best = median.max(axis=1) if results.measures[measure].higher_is_better else median.min(axis=1)
    texts = median.map(lambda value: "–" if math.isnan(value) else _figure(value, measure))
    if len(results.study.seeds) > 1:
        texts += spread.map(
            lambda value: "" if math.isnan(value) else f" ({_figure(value, measure)})"
        )
    is_best = median.round(10).eq(best.round(10), axis=0)
    is_best = is_best.mul(is_best.sum(axis=1) < median.count(axis=1), axis=0)  # It beats another.
    return texts.mask(is_best, f"{BEST} " + texts).rename_axis(index="Problem", columns=None)


def cell_numbers(results: StudyResults, measure: str) -> pd.DataFrame:
    spread = results.cells(measure, 0.75) - results.cells(measure, 0.25)
    parts = [results.cells(measure).add_suffix(": median"), spread.add_suffix(": IQR")]
    return pd.concat(parts, axis=1).round(6).rename_axis("Problem").reset_index()


def describe_cells(results: StudyResults, measure: str) -> str:
    counts = results.runs.groupby(["problem", "algorithm"]).size()
    seeds = " to ".join(map(str, sorted({counts.min(), counts.max()})))
    cells = "One run each." if seeds == "1" else f"Median (interquartile range) over {seeds} seeds."
    return f"{results.measures[measure].title}: {results.measures[measure].meaning} {cells}"


def headline(results: StudyResults, measure: str) -> str:
    verdicts, title = results.verdicts(measure), results.measures[measure].title
    if len(verdicts.ranks) < 2:
        median = results.runs[measure].median()
        value = "undefined" if math.isnan(median) else _figure(median, measure)
        return f"There is nothing to rank by {title}; its median over all runs is {value}."
    first = verdicts.ranks.index[0]
    own = [pair for pair in verdicts.pairs if first in (pair.better, pair.worse)]
    beaten = sum(pair.finding == "better" and pair.better == first for pair in own)
    if beaten == len(own):
        end = "and is clearly better than " + ("all the others" if beaten > 1 else own[0].worse)
    elif beaten:
        end = f"and is clearly better than {beaten} of the {len(own)} others"
    elif any(pair.finding == "too few runs to tell" for pair in own):
        end = "but there are too few runs to tell"
    else:
        end = "but with no clear difference"
    scope = " on these problems" if verdicts.unit == "run" else ""
    return f"{first} ranks first in {title}{scope}, {end}."


def findings(verdicts: Verdicts) -> list[str]:
    """Where the pairs are many, those of the best-ranked algorithm."""
    pairs = verdicts.pairs
    if len(pairs) > MOST_SENTENCES:
        first = verdicts.ranks.index[0] if len(verdicts.ranks) else pairs[0].better
        pairs = [pair for pair in pairs if first in (pair.better, pair.worse)]
    return [verdicts.overall, *(pair.sentence for pair in pairs)]


def describe_method(verdicts: Verdicts) -> str:
    blocks = (
        "Each problem counts once, with its median over the seeds."
        if verdicts.unit == "problem"
        else "The problems are too few to count once each, so runs are paired by problem and seed: "
        "the findings hold for these problems only."
    )
    return (
        f"Paired Wilcoxon tests at the 5 % level, with Holm's correction over all pairs. {blocks}"
    )


def rank_table(verdicts: Verdicts) -> pd.DataFrame:
    return pd.DataFrame(
        {"Algorithm": verdicts.ranks.index, "Average rank": verdicts.ranks.round(2).to_numpy()}
    )


def pair_table(verdicts: Verdicts) -> pd.DataFrame:
    rows = [(*pair[:4], p_text(pair.p), pair.finding) for pair in verdicts.pairs]
    return pd.DataFrame(
        rows, columns=["First", "Second", "Ahead", "Behind", "Corrected", "Finding"]
    )


def study_settings(results: StudyResults) -> dict[str, str]:
    study = results.study
    found = {
        "Study": f"{study.describe()}; {len(results.finished):,} have finished.",
        "Machine": describe_switching(study.machine),
        **pricing_settings(study.pricing),
        "Reference": "For each problem, the best of all its runs, with the best-known front "
        "if any.",
    }
    for entry in study.entries:
        own = vars(entry.parameters) | {
            name: " / ".join(map(str, values))
            for name, values in study.grid.items()
            if name in vars(entry.parameters)
        }
        settings = [entry.algorithm, *(f"{name} {value}" for name, value in own.items())]
        found[f"Algorithm {entry.label}"] = ", ".join(settings)
    return found | {"Version": f"greensched {study.version}"}


def latex(results: StudyResults) -> str:
    """A table for each measure. They need the package booktabs."""

    def escaped(text: str) -> str:
        plain = latex_text(text.removeprefix(f"{BEST} "))
        return rf"\textbf{{{plain}}}" if text.startswith(BEST) else plain

    tables = []
    for measure in results.measures:
        cells = cell_texts(results, measure)
        rows = [["Problem", *cells.columns], *cells.itertuples(name=None)]
        head, *body = (" & ".join(map(escaped, row)) + r" \\" for row in rows)
        caption = escaped(
            f"{describe_cells(results, measure)} The best of each row is bold. "
            f"{results.study.name}: {results.study.describe()}."
        )
        lines = [
            *(r"\begin{table}", r"\centering", rf"\caption{{{caption}}}"),
            rf"\label{{tab:{measure.replace('_', '-')}}}",
            *(rf"\begin{{tabular}}{{l{'r' * cells.shape[1]}}}", r"\toprule", head, r"\midrule"),
            *(*body, r"\bottomrule", r"\end{tabular}", r"\end{table}"),
        ]
        tables.append("\n".join(lines))
    return "\n\n".join([latex_preamble("".join(tables)), *tables]) + "\n"


def study_workbook(results: StudyResults) -> bytes:
    summary = [["Name", results.study.name], *map(list, study_settings(results).items())]
    summary += [["Failed", text] for text in results.describe_failures()]
    sheets, tests = [], []
    for name, measure in results.measures.items():
        summary.append([measure.title, headline(results, name)])
        sheets.append(Sheet.of(measure.title, cell_numbers(results, name)))
        verdicts = results.verdicts(name)
        tests += [
            [measure.title, text]
            for text in (verdicts.overall, *(p.sentence for p in verdicts.pairs))
        ]
        tests += [
            [measure.title, f"{label}: average rank {rank:.2f}"]
            for label, rank in verdicts.ranks.items()
        ]
    last = [Sheet("Tests", [["Measure", "Finding"], *tests]), Sheet.of("Runs", results.named_runs)]
    return xlsx_bytes([Sheet("Summary", summary), *sheets, *last])
