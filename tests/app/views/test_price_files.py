from playwright.sync_api import expect

from tests.app.browsing import button, settle, text, upload
from tests.series import by_hour, written


def test_questions_and_doubts_are_answered_by_buttons_and_stay_answered(page, tmp_path):
    lines = by_hour("Time,Price", "2025-05-05 {h:02}:00,{v}")
    lines += [f"2025-05-06 {hour:02}:00,0" for hour in range(24)]
    upload(page, written(tmp_path / "spot.csv", lines))
    expect(text(page, "spot.csv is not in use yet")).to_be_visible()
    for label in ("Central European time", "EUR/kWh", "EUR/MWh", "They are free"):
        page.get_by_role("button", name=label, exact=True).click()
        settle(page)
    expect(text(page, "0.0323 EUR/kWh on average")).to_be_visible()
    expect(page.get_by_text("not yet published")).to_have_count(0)
    page.reload()
    page.get_by_role("tab", name="Prices", exact=True).click()
    expect(text(page, "0.0323 EUR/kWh on average")).to_be_visible()
    expect(page.get_by_text("not yet published")).to_have_count(0)
    button(page, "Forget my answers").click()
    expect(text(page, "spot.csv is not in use yet")).to_be_visible()
