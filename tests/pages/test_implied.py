from playwright.sync_api import expect


def test_the_chain_of_reasoning_and_the_two_volatilities(user):
    user.visit("/implied-default")
    for label, text in {"Carr's figure": "17%", "From CDS": "25%"}.items():
        expect(user.figure(label)).to_have_text(text)
    user.sees("12% to 23% over tails")
    readings = user.traces("Three readings of the same options")
    assert readings["Bates, 5 years: range"]["x"][0] == 0
    assert readings["Puts, by 18 June 2011"]["x"] < readings["Carr, 5 years"]["x"] < readings["Bates, 5 years"]["x"]
    expect(user.page.get_by_role("row", name="Bachelier")).to_contain_text("13%")
    assert user.traces("4. Equity against assets (debt assumed)")["Today"]["y"] == [29.97]
    user.type("Debt per share", 40)
    assert user.traces("4. Equity against assets")["Today"]["y"] == [29.97]
    user.type("Debt maturity", 0.1)
    expect(user.message("Debt maturity")).to_contain_text("must be due after")
    user.segment("View", "Two volatilities")
    user.sees("No solution")
    user.type("First volatility", 33.1)
    expect(user.figure("Leverage")).to_be_visible()


def test_carrs_knots_can_be_edited(user):
    user.visit("/explore?model=carr")
    user.press("Gambling")
    user.press("Add a knot")
    user.type("Knot 1", 99)
    user.sees("Each knot must be above the one before")
    user.type("Knot 1", -40)
    user.reload()
    expect(user.box("Knot 1")).to_have_value("-40")
    user.segment("View", "Assets and risk")
    knots = user.traces("Asset volatility against default probability")["Knots"]
    assert len(knots["y"]) == 5
    assert knots["y"] == sorted(knots["y"], reverse=True)
