import re

from playwright.sync_api import expect

from tests.pricing.panels import random_panel
from tests.pricing.pasts import past_files


def test_a_click_on_a_date_opens_that_day_and_a_panel_is_back_tested(user):
    user.visit("/data")
    user.press("New case")
    user.upload("data-upload", *(part for file in past_files(200).items() for part in file))
    user.go("History")
    assert user.traces("Spread").keys() == {"From CDS", "From the share, by Merton's model"}
    user.card("Default probability").locator(".nsewdrag").click(force=True)
    expect(user.box("Open case")).to_have_value(re.compile("2014-05-2"))

    user.visit("/methods?view=backtest")
    expect(user.figure("Firms that failed")).to_have_text("30")
    user.upload("backtest-panel", "panel.csv", random_panel(400).to_csv(index=False))
    expect(user.figure("Rows tested")).to_have_text("400")
