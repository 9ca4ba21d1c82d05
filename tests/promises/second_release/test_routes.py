"""The Plan page's route, and links to what the release's store holds."""

import re

from playwright.sync_api import expect


def shown(page, words):
    return page.get_by_text(words).locator("visible=true").first


def test_links_to_plans_and_uploads(visit, serve, stored):
    edited, replanned = (stored[name]["id"] for name in ("edited run", "replanned run"))
    signs = {
        "plan": "no plan to edit yet",
        f"plan?run={edited}&schedule=2&shared=1": re.compile("edited plan.* 4 of 9 jobs late"),
        f"plan?run={edited}&schedule=1&shared=1": re.compile("no. 1 .*on time"),
        f"plan?run={replanned}": "Schedule no. 1",
        "data?problem=monday": "8 jobs on 2 lines",
        "saved": "3 runs saved",
    }
    page = visit(address := serve())
    for route, sign in signs.items():
        page.goto(f"{address}/{route}")
        expect(shown(page, sign)).to_be_visible()
    page.goto(f"{address}/plan?run={edited}")
    expect(shown(page, "Rush 1")).to_be_visible()
