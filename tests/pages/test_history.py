import pytest
from playwright.sync_api import expect

from pricing import Case, estimate
from pricing.quantities import Unit
from pricing.securities import Bond, PutableBond

SIMULATED = Case.example("simulated-2024-06-28")


def price_file(days):
    """The example's prices, with a four-for-one split on 2022-09-12 that nobody adjusted."""
    rows = [f"{day.date},{day.close * (4 if at < 30 else 1)}" for at, day in enumerate(SIMULATED.history[:days])]
    return "\n".join(["Date,Close", *rows])


def test_from_uploaded_prices_to_the_explorer(user):
    user.visit("/data")
    user.press("New case")
    user.upload("data-upload", "prices.csv", price_file(12))
    user.page.get_by_role("link", name="Estimate the firm").click()
    user.sees("12 prices are too few")
    user.go("Data")
    user.upload("data-upload", "prices.csv", price_file(120))
    user.sees("2022-09-12 (−76.0%) may be a split")
    user.go("History")
    expect(user.message("Shares outstanding")).to_contain_text("need a share count")
    user.box("Shares outstanding").fill("200,000,000")
    user.type("Total debt", "9,500,000,000")
    with_the_split = user.figure("Asset volatility").inner_text()
    user.page.locator(".chips").get_by_text("2022-09-12").click()
    user.choose("Barrier", "Endogenous")
    user.reload()
    expect(user.box("Barrier")).to_have_value("Endogenous")
    vol = user.figure("Asset volatility").inner_text()
    assert float(vol[:-1]) < float(with_the_split[:-1])
    assert len(user.traces("Default probability, as known on each day")["Risk-neutral"]["x"]) == 120 - 29
    user.press("Open in the explorer")
    assert float(user.box("Asset volatility").input_value()) == pytest.approx(float(vol[:-1]), abs=0.051)
    user.segment("View", "Default and equity")
    *parts, equity = user.traces("Parts of the equity's value")["Equity"]["y"]
    assert sum(parts) == pytest.approx(equity, abs=1e-4) == pytest.approx(SIMULATED.history[119].close, abs=1e-3)


def test_the_simulated_example_and_the_study(user):
    user.visit("/history")
    user.sees("General Motors has no history here, so these figures are those of Tarnwick")
    user.choose("Open case", "Simulated firm")
    expect(user.card("Simulated history: its true parameters")).to_contain_text("20.0%")
    user.choose("Model", "Merton")
    user.sees("KMV iteration")
    user.segment("View", "Simulation study")
    user.choose("Scenario", "High asset risk")
    user.box("Paths").fill("60")
    user.press("Run the study")
    user.sees("of 60 paths")
    assert user.traces("Estimates of the asset volatility")["True"]["x"] == [30, 30]


def test_securities(user):
    user.visit("/securities")
    expect(user.box("Price under")).to_have_value("AT1P (Brigo and Tarenghi 2004)")
    expect(user.page.locator(".notice.warning:visible")).to_have_count(0)
    user.choose("Price under", "The CDS curve")
    user.type("Maturity", "2016-04-18")
    on_curve = Bond(5, 0.06, 2, 0.58).price(Case.example("gm-2011-04-18").hazard_curve())
    expect(user.figure("Senior: clean price")).to_have_text(Unit.MONEY.show(on_curve))
    user.choose("Security", "Putable bond")
    user.sees("needs a model with a default barrier")
    user.choose("Open case", "Simulated")
    user.choose("Security", "Putable bond")
    firm = estimate(SIMULATED).model
    putable = PutableBond(7, 0.06, 2, 0.31, put_expiry=3).price(firm)
    expect(user.figure("Junior: clean price")).to_have_text(Unit.MONEY.show(putable))
    user.type("Expiry", "2040-01-01")
    expect(user.message("Expiry")).to_contain_text("must come before the maturity")
    user.edit("Bonds", 0, "price", user.cell("Bonds", 0, "Model price").inner_text())
    expect(user.cell("Bonds", 0, "Implied recovery")).to_have_text("58.0%")
    user.edit("Bonds", 1, "price", 150)
    user.sees("Row 2: A price of 150.00 is out of reach")
    user.cell("Bonds", 4, "id").click()
    for text in ("New", "2030-06-15", "7.25", "2", "40", "85.5"):  # at a typist's speed, while prices come back
        user.page.keyboard.type(text, delay=90)
        user.page.keyboard.press("Tab", delay=90)
    user.settle()
    typed = [user.cell("Bonds", 4, name).inner_text() for name in ("maturity_date", "coupon", "recovery", "price")]
    assert typed == ["2030-06-15", "7.25", "40", "85.5"]
