from playwright.sync_api import expect


def test_holding_a_parameter_and_fitting_again(user):
    user.visit("/calibrate?model=barone")
    user.sees("Payout is held at 0.01%")
    user.segment("Asset volatility: fit or hold", "Hold")
    user.type("Asset volatility", "")
    expect(user.message("Asset volatility")).to_contain_text("Asset volatility is blank")
    user.type("Asset volatility", 12)
    user.sees("The settings have changed")
    user.press("Fit")
    expect(user.card("Parameters").get_by_role("row", name="Asset volatility")).to_contain_text("12.0%Held")
    expect(user.page.get_by_text("The settings have changed")).to_be_hidden()
    user.reload()
    expect(user.box("Asset volatility")).to_have_value("12")

    user.segment("Assets: fit or hold", "Hold")
    user.segment("Debt: fit or hold", "Hold")
    user.type("Assets", 5000)
    user.press("Fit")
    expect(user.message("Assets")).to_contain_text("No firm with the held parameters")
    expect(user.card("Parameters")).to_be_visible()


def test_a_fit_shows_progress_and_can_be_cancelled(user):
    user.visit("/calibrate?model=barone")
    before = user.card("Parameters").inner_text()
    user.segment("Fit to", "Both")
    for name in ("Payout", "Rate", "Tax", "Bankruptcy cost"):
        user.page.get_by_role("radiogroup", name=name).get_by_text("Fit", exact=True).click()
    user.settle()
    # Cancel is pressed the moment that progress appears, so that the test does not race the fit.
    user.page.evaluate(
        """() => new MutationObserver((_, observer) => {
            observer.disconnect();
            setTimeout(() => document.getElementById("fit-cancel").click(), 150);
        }).observe(document.getElementById("fit-toast"), {attributeFilter: ["hidden"]})"""
    )
    user.press("Fit")
    user.sees("The fit did not finish")
    assert user.card("Parameters").inner_text() == before
    user.press("Fit")
    user.sees("Typical option miss")
    expect(user.page.get_by_text("The fit did not finish")).to_be_hidden()
