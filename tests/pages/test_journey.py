"""The main job, from end to end."""

import re

import pytest
from playwright.sync_api import expect

from pricing import Case
from pricing.models import Barone

FIRM = Barone(assets=100, debt=95, asset_vol=0.25, rate=0.04)
CDS_FILE = "Tenor,Spread (bp)\n" + "".join(f"{t}Y,{FIRM.cds_spread(t) * 1e4:.3f}\n" for t in (1, 3, 5, 7, 10))


def test_slide_upload_fit_save_and_open_again(user):
    user.visit("/")
    expect(user.page.locator("h1")).to_contain_text(re.compile(r"General Motors defaults within five years at \d+%"))

    user.sees("Option prices allow at most")

    user.visit("/explore?model=barone")
    before = user.traces("Term structure")["Barone"]["y"]
    thumb = user.page.get_by_role("slider", name="Asset volatility").bounding_box()
    user.page.mouse.move(thumb["x"] + 6, thumb["y"] + 6)
    user.page.mouse.down()
    user.page.mouse.move(thumb["x"] + 50, thumb["y"] + 6, steps=5)
    user.settle()
    after = user.traces("Term structure")["Barone"]["y"]  # the mouse is still down
    user.page.mouse.up()
    assert after[19] > 1.2 * before[19]

    user.go("Data")
    user.press("New case")
    user.type("Name", "<b>Acme</b> & Co")
    user.type("Share price", FIRM.equity())
    user.upload("data-upload", "curve.csv", CDS_FILE)
    user.sees("Read 5 CDS quotes")
    user.page.get_by_role("link", name="Fit them").click()
    expect(user.figure("Barone fit")).to_have_text("Close")
    expect(user.figure("5-year default probability")).to_have_text(f"{FIRM.default_probability(5):.0%}")

    user.press("Open in the explorer")
    assert float(user.box("Debt").input_value()) == pytest.approx(95, abs=0.02)
    user.type("Debt", 80)
    saved = user.saved_file()
    case = Case.from_json(saved)
    assert (case.issuer, len(case.cds), case.parameters["barone"]["debt"]) == ("<b>Acme</b> & Co", 5, 80)
    assert case.fits["barone"].parameters["asset_vol"] == pytest.approx(0.25, abs=1e-4)

    user.forget_everything()
    user.visit("/explore?model=barone")
    user.upload("case-open", "acme.json", saved)
    expect(user.box("Debt")).to_have_value("80")
    user.go("Overview")
    expect(user.page.locator("h1")).to_contain_text("<b>Acme</b> & Co defaults")
    assert user.saved_case() == case


def test_a_reload_or_a_switch_of_case_keeps_the_edits(user):
    user.visit("/data")
    user.type("Share price", 25)
    user.type("Dividend yield", 900)
    user.edit("CDS spreads", 0, "spread", 120)
    user.edit("CDS spreads", 1, "spread", "wide")
    user.go("Explore")
    user.type("Rate", 6)
    user.reload()
    expect(user.box("Rate")).to_have_value("6")
    user.choose("Open case", "Ford")
    expect(user.box("Rate")).to_have_value("5.18")
    user.choose("Open case", "General Motors")
    expect(user.box("Rate")).to_have_value("6")
    user.go("Data")
    expect(user.box("Share price")).to_have_value("25")
    expect(user.message("Dividend yield")).to_contain_text("Dividend yield is 900%")
    expect(user.cell("CDS spreads", 0, "spread")).to_have_text("120")
    expect(user.cell("CDS spreads", 1, "spread")).to_have_text("wide")

    user.choose("Load an example", "General Motors")
    expect(user.box("Share price")).to_have_value("29.97")
    user.choose("Open case", "(yours)")
    expect(user.box("Share price")).to_have_value("25")


def test_an_empty_case_and_an_unknown_page_say_what_to_do(user):
    user.visit("/data")
    user.press("New case")
    for name in ("Overview", "Calibrate"):
        user.go(name)
        user.sees("This case has no quotes yet")
    user.go("Explore")
    expect(user.figure("Share price")).to_have_text("100.00")
    user.upload("case-open", "quotes.csv", CDS_FILE)
    user.sees("is not a saved case")
    user.visit("/nowhere")
    user.sees("There is no such page")
