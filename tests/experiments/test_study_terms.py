import io
import zipfile
from dataclasses import fields, replace

import numpy as np
import pytest

import sched_core as sc
from sched_core.experiments.record import entry_for
from sched_core.experiments.study import Study
from sched_core.experiments.study_file import read_study, study_zip
from sched_core.experiments.tuning import Tuning
from sched_core.files.examples import BOTTLING_SUN, bottling_site
from sched_core.files.prices.tariffs import presets
from sched_core.model.prices import CARBON_UNIT, Series
from sched_core.reports.study_report import study_report_bytes
from sched_core.reports.study_tables import study_settings, study_workbook
from sched_core.running.study_results import StudyResults
from sched_core.running.study_run import StudyRun
from sched_core.storage.study_store import StudyStore
from tests.shops import BERLIN, START

SUMMER = sc.Tariff(0.2, [(4, 600, 1500, 0.3)])
CHARGE = sc.DemandCharge(3, [(0, 60, 120)], (6, 7), "year", [(50, 2.5)], "Summer")
UTILITY = sc.Prices(
    sc.Tariff(0.1, (), [((6, 7), SUMMER)]),
    "USD",
    "Utility",
    0.01,
    1.1,
    1.2,
    (),
    (CHARGE,),
    2,
    SUMMER,
    30,
)
SERIES = Series(
    START.timestamp() + 900 * np.array([0, 1, 2, 3, 7, 11]), [1, 2, np.nan, 0.1 + 0.2, 4], BERLIN
)
SITE = sc.Site(12, 0, 400, 5, 10, sc.Power(SERIES, "Roof", 30), 45, 0, "year")


def study_of(terms, objective=None):
    objective = objective or terms.objective
    entries = (entry_for("aco", terms),)
    return Study("s", (sc.generate(5),), entries, (1,), 1.0, objective=objective, terms=terms)


@pytest.mark.parametrize(
    "terms",
    [
        sc.Pricing(objective="peak"),
        sc.Pricing(objective="energy", site=sc.Site(power_cap=0)),
        sc.Pricing(presets()["two-part"], finish_by=START, waiting=False, site=bottling_site()),
        sc.Pricing(UTILITY, sc.Prices(SERIES, CARBON_UNIT), "co2", 600, site=SITE),
        sc.Pricing(sc.Prices(SERIES, "Taler", "Spot").repeating(), objective="energy"),
    ],
)
def test_a_study_s_terms_come_back_from_its_zip_and_from_the_store(terms, tmp_path):
    study, store = study_of(terms), StudyStore()
    zipfile.ZipFile(io.BytesIO(study_zip(study))).extractall(tmp_path)
    for back in (read_study(tmp_path / "study.toml"), store.load(store.register(study, ""))[0]):
        assert (back.pricing, back.tasks) == (terms, study.tasks)


def test_studies_that_differ_in_any_term_share_no_run():
    base = sc.Pricing(UTILITY, site=SITE)
    sites = sc.Site(1, 1, 1, 1, 1, replace(SITE.solar, kwp=31), 1, 1, "month")
    charges = sc.DemandCharge(1)
    prices = sc.Prices(replace(UTILITY.source, seasons=[((6,), SUMMER)]))
    others = [replace(base, finish_by=9), replace(base, waiting=False)]
    others.append(replace(base, objective="peak"))

    def each_change(value, other):
        names = [each.name for each in fields(value) if each.compare]
        return [replace(value, **{name: getattr(other, name)}) for name in names]

    others += [replace(base, site=each) for each in each_change(SITE, sites)]
    others += [replace(base, prices=each) for each in each_change(UTILITY, prices)]
    for each in each_change(CHARGE, charges):
        others.append(replace(base, prices=replace(UTILITY, demand_charges=(each,))))
    studies = list(map(study_of, [base, *others]))
    assert len({each.tasks[0].key for each in studies}) == len(studies)
    assert len({Tuning(each, 1).fingerprint for each in studies}) == len(studies)
    same = replace(base, prices=replace(UTILITY, notes=("Read again.",), demand_level=2.0))
    assert study_of(same).tasks == studies[0].tasks


@pytest.mark.parametrize("objective", ["energy", "changeovers"])
def test_terms_that_say_nothing_keep_the_keys_of_stored_runs(objective):
    assert study_of(sc.Pricing(objective=objective)).tasks == study_of(None, objective).tasks


def written(folder, terms):
    sc.write_cicirello(sc.generate(6), folder / "six.instance")
    text = f'instances = ["six.instance"]\nalgorithms = ["auto", "edd"]\niterations = 3\n{terms}'
    (folder / "study.toml").write_text(text)
    return read_study(folder / "study.toml")


def test_a_study_file_takes_what_the_flags_take(tmp_path):
    terms = "prices = 0.2\ndemand_charge = 12\nsite_load = 10\nsolar_kwp = 150\ncarbon = 400\n"
    pricing = written(tmp_path, f"{terms}solar = {{ file = '{BOTTLING_SUN}' }}").pricing
    assert (pricing.objective, pricing.carbon.source.base) == ("cost", 0.4)
    assert (pricing.demand_charges[0].price, pricing.site.other_load.mean_kw) == (12, 10)
    assert pricing.site.generation.max_kw == pytest.approx(bottling_site().solar.max_kw / 2)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ("demand_charge = 12", "needs prices"),
        ('power_cap = "high"', "power_cap"),
        ("site_load = { unit = 'kW' }", "a number, a path, or a table"),
        ("prices = { file = 'two-part', column = 'x' }", "take no 'column'"),
        ("prices = { file = 0.2, demand_charges = [{ price = -1 }] }", "at least 0"),
        ("solar = 'none.csv'", "Check the path"),
        ("prices = 0.2\nfinish_by = 2025-05-05 06:00:00", "time zone"),
    ],
)
def test_a_fault_in_the_terms_is_named(terms, words, tmp_path):
    with pytest.raises(sc.InputError, match=words):
        written(tmp_path, terms)


def test_a_study_of_the_peak_runs_resumes_and_is_reported(tmp_path):
    study, store = written(tmp_path, 'objective = "peak"\nsite_load = 10'), StudyStore()
    run = StudyRun(study, store, workers=1)
    run.start()
    run.wait()
    assert StudyRun(replace(study, seeds=(1, 2)), store).done_before == 2
    results = StudyResults.load(store, run.id)
    assert (results.failures, results.measures["gap_kwh"].title) == ([], "Lowest peak")
    lowest = [each.front[-1].peak_kw for each in results.whole(results.finished)]
    assert results.named_runs["peak_kw"].tolist() == lowest
    assert min(lowest) > 10
    assert "10 kW at all times" in study_settings(results)["Other load"]
    assert b"Lowest peak" in study_report_bytes(results)
    assert study_workbook(results).startswith(b"PK")
