from dataclasses import fields, replace

import msgspec
import numpy as np
import pytest

import sched_core as sc
from sched_core.algorithms.run import Budget
from sched_core.experiments.record import Plan, entry_for
from sched_core.model.calendar import Calendar
from sched_core.storage import pricing_format as stored
from sched_core.storage.pricings import pack_pricing, unpack_pricing
from sched_core.storage.run_file import read_run_file, run_file_bytes
from sched_core.storage.store import Store
from tests.records import finished
from tests.shops import START
from tests.sites import random_pricing
from tests.storage.test_store import assert_same

SUMMER = sc.Tariff(0.2, [(4, 600, 1500, 0.3)])


def with_everything(seed, objective="cost"):
    pricing = random_pricing(seed, objective, power_cap=500, billing_period="year")
    prices = replace(
        pricing.prices,
        source=sc.Tariff(np.float64(0.1), [(0, 0, 60, 0.4)], [((6, 7), SUMMER)]),
        demand_level=1.5,
        feed_in=sc.Tariff(0.01, (), [((1,), SUMMER)]),
        meter_minutes=np.int64(30),
    )
    solar = replace(pricing.site.solar, name="Roof", kwp=30, notes=("Made up.",))
    site = replace(pricing.site, solar=solar, solar_kwp=45, load=(7, pricing.site.load)[seed % 2])
    return replace(pricing, prices=prices, site=site)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("codec", [msgspec.json, msgspec.msgpack])
def test_every_part_of_a_pricing_comes_back(seed, codec):
    pricing = with_everything(seed)
    back = unpack_pricing(codec.decode(codec.encode(pack_pricing(pricing)), type=stored.Pricing))
    assert back == pricing
    assert back.site.solar.notes == ("Made up.",)


@pytest.mark.parametrize("name", ["DemandCharge", "Power", "Prices", "Pricing", "Site", "Tariff"])
def test_no_field_lacks_a_stored_form(name):
    own = tuple(each.name for each in fields(getattr(sc, name)))
    assert getattr(stored, name).__struct_fields__ == own


@pytest.mark.parametrize("objective", ["cost", "peak", "energy"])
def test_a_run_under_a_site_comes_back_whole_from_the_store_and_from_its_file(objective):
    instance = sc.generate(6).changed(calendar=Calendar(START))
    pricing = with_everything(1, objective)
    plan = Plan(instance, sc.Machine(), (entry_for("edd"),), Budget(iterations=5), pricing)
    record = finished(plan).record
    Store().save(record)
    assert_same(Store().load(record.id), record)
    assert_same(read_run_file("run.json", run_file_bytes(record)), record)
