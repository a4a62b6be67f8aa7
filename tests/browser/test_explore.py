import csv
import io

import pytest
from playwright.sync_api import expect

from pricing.models import MODELS


def test_every_model_opens_with_its_sliders_and_four_charts_in_view(user):
    user.visit("/explore")
    for model in MODELS.values():
        user.choose("Model", model.source)
        expect(user.figure("Share price")).to_have_text("29.97")
        assert model.label in user.traces("Term structure")
        assert user.page.locator(".panel").evaluate("panel => panel.scrollHeight <= panel.clientHeight")
        for chart in user.page.locator(".chart").all()[:4]:
            expect(chart).to_be_in_viewport(ratio=1)
            expect(chart.locator(".js-line").first).to_be_attached()


def test_a_wrong_input_gets_its_message_and_the_last_charts_stay(user):
    user.visit("/explore?model=barone")
    good = user.traces("Term structure")
    for label, text, message in [
        ("Debt", "", "Debt is blank"),
        ("Debt", "-5", "Debt is −5. Enter a number of at least 0"),
        ("Asset volatility", "99999", "Asset volatility is 99,999%"),
        ("Assets", "10", "not above the default barrier"),
        ("Rate", "0", "perpetual debt has no finite value"),
    ]:
        was = user.box(label).input_value()
        user.type(label, text)
        expect(user.message(label)).to_contain_text(message)
        user.sees("These results are out of date")
        assert user.box(label).input_value().replace(",", "") == text
        assert user.traces("Term structure") == good
        user.type(label, was)
        expect(user.message(label)).to_be_empty()


def test_pin_fill_from_the_share_and_reset(user):
    user.visit("/explore?model=barone")
    start = user.box("Debt").input_value()
    user.segment("Measure", "Probability")
    before = user.traces("Term structure")["Barone"]["y"]
    user.press("Pin curves")
    user.press("From the share")
    for label, value in {
        "Share price": 40,
        "Equity volatility": 35,
        "Leverage": 0.5,
        "Gross dividend yield": 2,
    }.items():
        user.box(label).fill(str(value))
    user.press("Find the firm")
    expect(user.message("Leverage")).to_contain_text("at least 1")
    user.box("Leverage").fill("2")
    user.press("Find the firm")
    for label, text in {"Share price": "40.00", "Equity volatility": "35.0%", "Leverage": "2.00×"}.items():
        expect(user.figure(label)).to_have_text(text)
    traces = user.traces("Term structure")
    assert traces["Pinned Barone"]["y"] == before != traces["Barone"]["y"]
    user.press("Reset")
    user.reload()
    expect(user.box("Debt")).to_have_value(start)


def test_a_chart_gives_its_picture_and_its_data(user):
    user.visit("/explore")
    chart = user.card("Term structure")
    assert user.download(chart.get_by_role("button", name="PNG")).startswith(b"\x89PNG")
    rows = list(csv.DictReader(io.StringIO(user.download(chart.get_by_role("button", name="CSV")).decode("utf-8-sig"))))
    market = [float(row["CDS spread (bp)"]) for row in rows if row["Series"] == "Market"]
    assert market == pytest.approx([94, 214, 331, 377, 408])
