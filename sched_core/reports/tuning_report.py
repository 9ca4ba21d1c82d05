"""What a tuning found, in plain words."""

import pandas as pd

from sched_core.metrics.significance import p_text
from sched_core.plurals import counted
from sched_core.running.tuning_run import DEFAULTS, TUNED, TuningRun


def is_better(run: TuningRun) -> bool:
    pairs = run.test.verdicts("igd_plus").pairs if run.test and run.test.finished else []
    return any(pair.finding == "better" and pair.better == TUNED for pair in pairs)


def describe_verdict(run: TuningRun) -> str:
    assert run.test
    pairs = run.test.verdicts("igd_plus").pairs if run.test.finished else []
    if not pairs:
        return "The test's runs failed, so the tuned setting is not shown to be better."
    (pair,) = pairs
    study, medians = run.test.study, run.test.runs.groupby("algorithm")["igd_plus"].median()
    ahead = pair.wins if pair.better == TUNED else pair.losses
    if is_better(run):
        finding = "better than"
    elif pair.finding == "better":  # The difference is clear, and it is the defaults that win.
        finding = "worse than"
    else:
        finding = "not clearly better than"
    problems = counted(len(study.instances), "problem")
    where = (
        f"{problems} and seeds that the tuning did not see"
        if run.tuning.unseen
        else f"new seeds of the same {problems}, as there are too few to keep some back"
    )
    return (
        f"The tuned setting is {finding} the defaults: a median IGD+ of {medians[TUNED]:.4f} "
        f"against {medians[DEFAULTS]:.4f} (lower is better), ahead in {ahead} of "
        f"{counted(pair.blocks, run.test.verdicts('igd_plus').unit)} "
        f"({p_text(pair.p)}), on {where}. "
        f"It is the best of {counted(len(run.state.trials), 'trial')}."
    )


def parameter_table(run: TuningRun) -> pd.DataFrame:
    """The most important first. Importances are Optuna's PED-ANOVA, and add up to 1."""
    settings, values = run.tuning.entry.parameters.described(), run.state.winner or {}

    def text(value: object) -> str:
        return f"{value:.3g}" if isinstance(value, float) else str(value)

    rows = [
        (settings[name].label, text(values[name]), text(usual), run.importances.get(name))
        for name, usual in run.tuning.defaults.items()
    ]
    table = pd.DataFrame(rows, columns=["Parameter", TUNED, "Default", "Importance"])
    return table.sort_values("Importance", ascending=False).dropna(axis=1, how="all")
