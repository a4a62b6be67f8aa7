from playwright.sync_api import expect

from pricing.models import MODELS
from tests.components.report.test_report import NAME, NOTES, pages


def test_from_general_motors_through_comparison_and_stress_to_a_pdf(user):
    user.visit("/data")
    user.type("Name", NAME)
    user.go("Compare")
    assert len(user.traces("CDS spreads")) == 4 + 1
    user.page.get_by_role("switch", name="Draw every model").click()
    user.settle()
    assert len(user.traces("CDS spreads")) == len(MODELS) + 1
    user.segment("View", "Equity against credit")
    user.type("Notional", "5m")
    user.sees("Hedging 5 m of 5Y CDS bought")
    user.go("Overview")
    over_recoveries = user.figure("Its range").inner_text()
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
    for part in (finding, over_recoveries, stressed, NOTES, "share price −60%"):
        assert part.replace(" ", "") in text.replace(" ", "")
    expect(user.page.get_by_role("img", name="Page 1")).to_be_visible()


def test_from_uploaded_files_to_the_overview_and_a_pdf(user):
    user.visit("/data")
    user.press("New case")
    cds = "Date,Name,Tenor,Spread (bp),Recovery\n2024-04-08,Acme Co,5Y,72,40%\n"
    rates = "observation_date,DGS5\n2024-04-08,4.00\n"
    closes = "Date,Close\n2024-02-28,12.30\n2024-02-29,12.44\n2024-03-01,12.45\n"
    user.upload("data-upload", "cds.csv", cds, "rates.csv", rates, "closes.csv", closes)
    user.go("Overview")
    # The credit triangle gives 1 - exp(-5 * 0.0072 / 0.6) = 5.8%, and the standard contract's days add a hundredth.
    finding = "On 8 April 2024, CDS spreads put the chance that Acme Co defaults within five years at 5.9%."
    expect(user.page.locator(".verdict h1")).to_have_text(finding)
    assert user.traces("What each market says")
    expect(user.card("Before you rely on it")).to_contain_text("2024-03-01")
    user.go("Report")
    expect(user.page.get_by_role("img", name="Page 1")).to_be_visible(timeout=90_000)
    user.box("Our exposure").fill("25m")
    user.box("Prepared by").fill(NAME)
    tabled = user.download(user.page.get_by_role("button", name="Table this report"))
    for part in (finding, "2024-03-01", "Our exposure of 25 m", NAME):
        assert part.replace(" ", "") in pages(tabled)[0].replace(" ", "").replace("ﬁ", "fi")
    user.page.get_by_role("link", name="Record the decision").click()
    user.box("Decision").fill(NOTES)
    user.press("Record the decision")
    expect(user.card("Before the committee")).to_contain_text(NOTES)
    assert user.download(user.page.get_by_role("button", name="Download the PDF of revision 1")) == tabled
    user.go("Report")
    user.choose("Earlier review", "Acme Co")
    first_page = pages(user.download(user.page.get_by_role("button", name="Download the PDF")))[0]
    assert f"The decision then: {NOTES}" in first_page


def test_every_formula_is_typeset_and_the_figures_pass(user):
    user.visit("/methods")
    for model in MODELS.values():
        user.box("Model").click()
        user.page.get_by_role("option", name=model.source).first.click()
        expect(user.card(model.source).locator("mjx-container")).to_have_count(len(model.description.equations))
        expect(user.card(model.source).locator('[data-mml-node="merror"], [fill="red"]')).to_have_count(0)
    user.segment("View", "Validation")
    passed, _, total, _ = user.figure("Published figures").inner_text().split()
    assert passed == total
