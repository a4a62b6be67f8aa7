from playwright.sync_api import expect

from pricing.models import MODELS
from tests.app.test_report import NAME, NOTES, pages


def test_from_general_motors_through_comparison_and_stress_to_a_pdf(user):
    user.visit("/data")
    user.type("Name", NAME)
    user.go("Compare")
    assert len(user.traces("CDS spreads")) == len(MODELS) + 1
    over_models = user.figure("5-year default over models").inner_text()
    user.segment("View", "Equity against credit")
    user.type("Notional", "5m")
    user.sees("Hedging 5 m of 5Y CDS bought")
    user.go("Overview")
    expect(user.page.locator(".verdict")).to_contain_text(over_models)
    finding = user.page.locator(".verdict h1").inner_text()
    assert NAME in finding
    user.go("Stress")
    user.press("Crisis")
    user.type("5-year spread to reach", 1000)
    stressed = user.figure("5-year spread").inner_text()
    user.sees("for the 5-year spread to reach 1,000 bp")
    user.go("Report")
    user.box("Analyst's notes").fill(NOTES)
    text = " ".join(pages(user.download(user.page.get_by_role("button", name="Download the PDF"))))
    for part in (finding, over_models, stressed, NOTES, "share price −60%"):
        assert part.replace(" ", "") in text.replace(" ", "")
    expect(user.page.get_by_role("img", name="Page 1")).to_be_visible()


def test_every_formula_is_typeset_and_the_figures_pass(user):
    user.visit("/methods")
    for model in MODELS.values():
        user.box("Model").click()
        user.page.get_by_role("option", name=model.source).first.click()
        expect(user.card(model.source).locator("mjx-container")).to_have_count(len(model.account.equations))
        expect(user.card(model.source).locator('[data-mml-node="merror"], [fill="red"]')).to_have_count(0)
    user.segment("View", "Validation")
    passed, _, total, _ = user.figure("Published figures").inner_text().split()
    assert passed == total
