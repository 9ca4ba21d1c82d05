"""Each page's route, and the links to runs and studies that the release's store holds."""

import shutil

from playwright.sync_api import expect

from tests.helpers import ROOT

RUN, STUDY = "e3ae150dcf8783f631a2fe7fa57ac6a2", "10e5dcaebf705aef19139a2c2a76e76d"
SIGNS = {
    "": "Press Run",
    "explore": "Press Run",
    "data": "made_up_plant_week is ready",
    "prices": "Energy bill (EUR)",
    "studies": "Start the study",
    "saved": "2 runs saved",
    f"?run={RUN}": "8 of 12 jobs late",
    f"?run={RUN}&schedule=2": "No. 2",
    f"prices?run={RUN}&schedule=3": "No. 3 costs",
    f"studies?study={STUDY}": "IACO ρ=0.1 ranks first",
}


def test_routes_and_links(visit, serve, home):
    shutil.copytree(ROOT / "tests" / "storage" / "format_1", home)
    page = visit(address := serve())
    for route, sign in SIGNS.items():
        page.goto(f"{address}/{route}")
        expect(page.get_by_text(sign).locator("visible=true").first).to_be_visible()
