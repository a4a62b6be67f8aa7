from playwright.sync_api import expect

from components.shell.examples import fitted_example

CURVE = "Tenor,Spread (bp)\n1Y,50\n5Y,oops\n10Y,150\n"


def test_a_bad_file_changes_nothing_and_a_good_one_can_be_undone_and_sent_again(user):
    user.visit("/data")
    for name, content, message in [
        ("empty.csv", b"", "The file is empty"),
        ("letter.csv", "Dear all,\nhello", "No table of quotes was found"),
        ("broken.xlsx", b"PK\x03\x04junk", "not a workbook that can be opened"),
        ("huge.csv", b"1" * 26_000_000, "the limit is 25 MB"),
    ]:
        user.upload("data-upload", name, content)
        user.sees(message)
    assert user.saved_case() == fitted_example("gm-2011-04-18")
    for _ in range(2):
        user.upload("data-upload", "curve.csv", CURVE)
        user.sees("Row 3 was left out of the CDS quotes. In column “Spread (bp)”, “oops” is not a number.")
        assert user.traces("CDS spreads as read")["Spread"]["y"] == [50, 150]
        user.press("Undo the upload")
        expect(user.cell("CDS spreads", 0, "spread")).to_have_text("94")


def test_a_busy_browser_loses_no_digit_typed_after_tab(user):
    user.visit("/data")
    user.cell("CDS spreads", 5, "tenor").click()
    user.page.keyboard.type("20")
    user.settle()
    # A busy browser takes keys before it runs timers. Here the timers wait until the first digit is in.
    user.page.evaluate(
        """() => {
            const setTimer = window.setTimeout;
            const held = [];
            window.setTimeout = (task, delay, ...rest) => (delay ? setTimer(task, delay, ...rest) : held.push(task));
            window.runHeldTimers = () => {
                window.setTimeout = setTimer;
                held.forEach((task) => task());
            };
        }"""
    )
    user.page.keyboard.press("Tab")
    expect(user.cell("CDS spreads", 5, "spread").locator("input")).to_be_focused()
    user.page.keyboard.type("3")
    user.page.evaluate("runHeldTimers()")
    user.page.keyboard.type("85")
    user.page.keyboard.press("Enter")
    user.settle()
    assert user.cell("CDS spreads", 5, "spread").inner_text() == "385"
    expect(user.card("CDS spreads").locator('.ag-row [col-id="spread"]')).to_have_count(7)  # one is empty


def test_rows_can_be_added_mended_and_removed(user):
    user.visit("/data")
    user.edit("CDS spreads", 5, "tenor", "6M")
    user.sees("Row 6 is not used. Spread is blank.")
    user.edit("CDS spreads", 5, "spread", -4)
    user.sees("Row 6 is not used. Spread is −4 bp.")
    user.edit("CDS spreads", 5, "spread", 60)
    user.edit("CDS spreads", 6, "tenor", 20)
    user.edit("CDS spreads", 6, "spread", 10)
    user.sees("needs a negative hazard at 20Y")
    for row in (1, 6):
        user.card("CDS spreads").locator(f'.ag-row[row-index="{row}"]').get_by_role("checkbox").check()
    user.settle()
    user.press("Remove ticked rows")
    user.edit("Share options", 0, "implied_vol", 36)
    user.edit("Zero rates", 2, "rate", -0.5)
    case = user.saved_case()
    assert [(quote.tenor, quote.spread) for quote in case.cds][:3] == [(0.5, 0.006), (1, 0.0094), (5, 0.0331)]
    assert (len(case.cds), case.options[0].implied_vol, case.rates[2].rate) == (5, 0.36, -0.005)


def test_a_template_uploads_as_it_is(user):
    user.visit("/data")
    user.press("New case")
    user.type("Date", "soon")
    expect(user.message("Date")).to_contain_text("a date such as")
    template = user.download(user.card("CDS spreads").get_by_role("button", name="Template"))
    user.upload("data-upload", "template.csv", template)
    user.sees("Read 5 CDS quotes")


def test_a_chain_saved_after_the_close_and_its_filters(user):
    rows = ["6M,put,27,0,0,1.6", "6M,call,33,0,0,1.5", "1Y,put,25,0,0,1.9", "1Y,put,60,0,0,20"]
    user.visit("/data")
    user.upload("data-upload", "chain.csv", "\n".join(["maturity,type,strike,bid,ask,last", *rows]))
    user.sees("No live quotes")
    user.press("Use last prices, marked stale")
    user.sees("3 quotes are used")
    expect(user.card("Cleaning the option chain").get_by_role("row", name="1Y put 60.00")).to_contain_text(
        "outside its bounds"
    )
    user.sees("early-exercise premium of up to")
    user.segment("Exercise", "European")
    user.page.locator(".chips").get_by_text("1Y").click()
    user.type("Widest market", 30)
    user.reload()
    user.sees("2 quotes are used")
    rules = user.saved_case().chain
    assert (rules.exercise, rules.last_prices, rules.left_out, rules.max_width) == ("european", True, (1.0,), 0.3)
