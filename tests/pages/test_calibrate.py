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
    expect(user.card("Parameters of Barone").get_by_role("row", name="Asset volatility")).to_contain_text("12.0%Held")
    expect(user.page.get_by_text("The settings have changed")).to_be_hidden()
    user.reload()
    expect(user.box("Asset volatility")).to_have_value("12")

    user.segment("Assets: fit or hold", "Hold")
    user.segment("Debt: fit or hold", "Hold")
    user.type("Assets", 5000)
    user.press("Fit")
    expect(user.message("Assets")).to_contain_text("No firm with the held parameters")
    expect(user.card("Parameters of Barone")).to_be_visible()


def test_a_fit_shows_progress_and_can_be_cancelled(user):
    user.visit("/calibrate?model=borland")  # the slowest fit, as the others can finish before Cancel arrives
    before = user.card("Parameters of Borland").inner_text()
    user.segment("Fit to", "Both")
    # Cancel is pressed as early as it can be: while the request that starts the fit is still on its way.
    user.page.evaluate(
        """() => {
            const send = window.fetch;
            const pressed = new Promise((resolve) => {
                document.getElementById("fit-cancel").addEventListener("click", () => setTimeout(resolve, 500));
            });
            window.fetch = async (url, options) => {
                if (options?.body?.includes('"output":"..fit-result.data')) await pressed;
                return send(url, options);
            };
        }"""
    )
    user.page.get_by_role("button", name="Fit", exact=True).click()
    user.press("Cancel")
    user.sees("The fit did not finish")
    assert user.card("Parameters of Borland").inner_text() == before
    user.press("Fit")
    user.sees("to 5 CDS and 8 options")
    expect(user.page.get_by_text("The fit did not finish")).to_be_hidden()


def test_the_weight_trades_one_market_against_the_other(user):
    def misses():
        return [float(user.figure(f"Typical {name} miss").inner_text().split()[0]) for name in ("CDS", "option")]

    user.visit("/calibrate?model=jdcev")
    even = misses()
    frontier = user.traces("Trade-off between the two markets")["As the weight moves"]
    assert frontier["x"] == sorted(frontier["x"])
    assert frontier["y"] == sorted(frontier["y"], reverse=True)
    user.type("Weight on CDS", 98)
    user.go("Data")
    user.go("Calibrate")  # settings not yet fitted are kept
    user.press("Fit")
    assert misses()[0] < even[0]
    assert misses()[1] > even[1]
    user.segment("Fit to", "Options")
    user.press("Fit")
    user.sees("CDS spreads: predicted, not fitted")


def test_the_case_can_be_changed_while_a_fit_runs(user):
    user.visit("/calibrate?model=barone")
    user.segment("Fit to", "Both")
    user.page.get_by_role("button", name="Fit", exact=True).click()
    user.choose("Open case", "2008-06-12")
    expect(user.box("Open case")).to_have_value("Lehman Brothers · 2008-06-12")
    expect(user.figure("5-year default probability")).to_have_text("40%")
