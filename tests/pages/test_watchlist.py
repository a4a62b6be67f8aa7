import io

import pandas as pd
from playwright.sync_api import expect

from tests.components.report.test_report import NAME, pages
from tests.components.watchlist.test_book_report import LIST

FIRMS = "Name,Market cap,Debt,CDS spread (bp)\nSafe,900,100,20\n<b>Risky</b>,3,10,400\nBroke,-1,10,\n"


def test_from_an_upload_through_a_shock_to_a_file_and_a_case(user):
    user.visit("/watchlist")
    user.sees("fictional")
    user.upload("watchlist-firms", "names.csv", FIRMS)
    expect(user.message("Equity volatility")).to_contain_text("No firm has an equity volatility")
    user.type("Equity volatility", 80)
    user.type("Share price", -30)
    user.reload()
    names = user.card("Firms").locator(".ag-cell.opens")
    expect(names).to_have_text(["<b>Risky</b>", "Safe", "Broke"])
    expect(user.cell("Firms", 2, "default_probability")).to_contain_text("Equity value is −1")
    table = pd.read_csv(io.BytesIO(user.download(user.card("Firms").get_by_role("button", name="CSV"))))
    chart = user.traces("Model against market spread")
    assert chart["Firms"]["x"] == [400, 20]
    assert round(chart["Shocked"]["y"][0]) == round(1e4 * table.shocked_spread[1]) > round(1e4 * table.spread[1])
    probability = user.figure("Highest 5Y default").inner_text()
    user.card("Firms").get_by_text("Market spread").click()
    expect(user.cell("Firms", 1, "market_spread")).to_have_text("20 bp")
    names.filter(has_text="Risky").click()
    expect(user.figure("5-year default, risk-neutral")).to_have_text(probability)
    assert user.box("Open case").input_value().startswith("<b>Risky</b>")


def test_from_a_list_with_exposures_to_the_books_pdf(user):
    user.visit("/watchlist")
    user.upload("watchlist-firms", "loans.csv", LIST)
    expect(user.figure("Expected loss")).to_have_text("1.05 m")
    expect(user.card("The largest contributors")).to_contain_text(NAME)
    user.sees("If defaults cluster more")
    user.segment("View", "Scenario")
    user.type("Retail: share price", -50)
    stressed = user.page.locator(".verdict h1").inner_text()
    assert "in Retail, share price −50%" in stressed
    user.segment("View", "Changes and limits")
    user.type("Exposure limit", "30m")
    expect(user.card("Names over a limit")).to_contain_text(NAME)
    first_page = pages(user.download(user.page.get_by_role("button", name="Download the book's PDF")))[0]
    for words in ("we expect to lose 1.05 m", stressed, f"1 name is over a limit: “{NAME}”"):
        assert words.replace(" ", "") in first_page.replace(" ", "")

    user.segment("View", "Names")
    user.card("Firms").locator('[col-id="name"] .ag-header-cell-filter-button').click()
    user.page.locator(".ag-filter input").first.fill("birch")
    expect(user.card("Firms").locator(".ag-cell.opens")).to_have_text(["Birch"])
    table = pd.read_csv(io.BytesIO(user.download(user.card("Firms").get_by_role("button", name="CSV"))))
    assert table[["name", "'=Desk"]].to_numpy().tolist() == [["Birch", "South"]]
