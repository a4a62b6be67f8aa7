import csv
import io

import pytest
from playwright.sync_api import expect

from pricing.models import MODELS


def test_every_model_opens_with_its_sliders_and_four_charts_in_view(user):
    user.visit("/explore")
    assert "AT1P, fitted to the CDS" in user.traces("Equity against assets")
    user.box("Model").click()
    expect(user.page.get_by_role("option", name="Bates")).to_contain_text("Fits both")
    user.page.keyboard.press("Escape")
    for model in MODELS.values():
        user.choose("Model", model.source)
        expect(user.figure("Share price")).to_have_text("29.97")
        assert model.label in user.traces("Term structure")
        assert user.page.locator(".panel").evaluate("panel => panel.scrollHeight <= panel.clientHeight")
        for chart in user.page.locator(".chart").all()[:4]:
            expect(chart).to_be_in_viewport(ratio=1)
            expect(chart.locator(".js-line").first).to_be_attached()


def test_a_fit_to_one_market_says_so_and_a_slider_moves_on_from_the_edge_of_the_search(user):
    user.visit("/explore?model=black-cox")
    user.sees("a fit to the CDS alone")
    assert user.box("Asset volatility").input_value() == "100"
    user.page.get_by_role("slider", name="Asset volatility").press("ArrowRight")
    user.settle()
    assert float(user.box("Asset volatility").input_value()) > 100


def test_a_wrong_input_gets_its_message_and_the_last_charts_stay(user):
    user.visit("/explore?model=barone")
    good = user.traces("Term structure")
    for label, text, message in [
        ("Debt", "", "Debt is blank"),
        ("Debt", "-5", "Debt is −5. Enter a number of at least 0"),
        ("Asset volatility", "99999", "Asset volatility is 99,999%"),
        ("Debt", "40,5", "the decimal mark is a point"),
        ("Assets", "10", "not above the default barrier"),
        ("Rate", "0", "Perpetual debt has no finite value"),
    ]:
        was = user.box(label).input_value()
        user.type(label, text)
        expect(user.message(label)).to_contain_text(message)
        user.sees("These results are out of date")
        assert user.box(label).input_value() == text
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


def test_the_views_of_a_jump_model(user):
    user.visit("/explore?model=hurd-yi")
    user.choose("Open case", "Ford")
    user.segment("Against the share price", "Volatility")
    assert {"Hurd-Yi", "Merton", "Leland"} <= user.traces("Local volatility against share price").keys()
    user.press("Linetsky preset")
    assert len(set(user.traces("Local volatility against share price")["Hurd-Yi"]["y"])) == 1
    user.segment("View", "The paper's methods")
    assert len(user.traces("Smile by each method")) == 5
    expect(user.card("Errors against the PDE").get_by_role("row")).to_have_count(12)
    user.segment("View", "Figures and Greeks")
    user.sees("Zero-coupon bond")
    user.segment("View", "Volatility surface")
    drawn = user.page.locator("#explore-surface .js-plotly-plot").evaluate("plot => plot.data")
    assert [trace["type"] for trace in drawn] == ["surface", "scatter3d"]
    assert len(drawn[1]["z"]) == 35


def test_one_hazard_level_moves_only_the_later_spreads(user):
    user.visit("/explore?model=hurd-yi-term")
    before = user.traces("Term structure")["Hurd-Yi term"]["y"]
    user.page.get_by_role("slider", name="Hazard 5Y").press("End")
    user.settle()
    after = user.traces("Term structure")["Hurd-Yi term"]["y"]
    assert after[:12] == pytest.approx(before[:12], abs=0.01)
    assert after[19] > 2 * before[19]


def test_a_chart_gives_its_picture_and_its_data(user):
    user.visit("/explore")
    chart = user.card("Term structure")
    assert user.download(chart.get_by_role("button", name="PNG")).startswith(b"\x89PNG")
    rows = list(csv.DictReader(io.StringIO(user.download(chart.get_by_role("button", name="CSV")).decode("utf-8-sig"))))
    market = [float(row["CDS spread (bp)"]) for row in rows if row["Series"] == "Market"]
    assert market == pytest.approx([94, 214, 331, 377, 408])


def test_the_list_of_models_is_marked_only_once_it_has_its_model(user):
    user.visit("/")
    with user.page.expect_request(lambda request: '"explore-model.data"' in (request.post_data or "")) as marking:
        user.go("Explore")
    assert "hurd-yi-term" in [given["value"] for given in marking.value.post_data_json["inputs"]]
