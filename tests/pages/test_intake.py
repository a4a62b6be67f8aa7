from playwright.sync_api import expect

from pricing.market.cds import upfront
from tests.pricing.readers.test_layouts import MARKIT, TREASURY


def spreads(user):
    return user.traces("CDS spreads as read")["Spread"]["y"]


def file_line(user, name):
    return user.page.locator(".file-line", has_text=name)


def test_several_files_into_a_new_case_with_picks_and_on_to_a_ticket(user):
    user.visit("/data")
    user.upload("data-upload", "markit.csv", MARKIT, "rates.csv", TREASURY, "letter.txt", "Dear all")
    expect(file_line(user, "letter.txt")).to_contain_text("Not read")
    expect(file_line(user, "markit.csv")).to_contain_text("7 CDS quotes")
    user.press("Use in a new case")
    expect(user.box("Name")).to_have_value("Acme Co")
    user.type("Share price", 12)
    user.press("Earlier date")
    expect(user.box("Date")).to_have_value("2014-10-16")
    assert spreads(user) == [200]
    user.choose("Tier", "SUBLT2")
    assert spreads(user) == [150, 300]
    user.choose("Tier", "SNRFOR")
    case = user.saved_case()
    assert (case.share_price, case.convention, len(case.rates)) == (12, "isda", 3)

    user.go("Securities")
    user.choose("Security", "CDS ticket")
    expected = upfront(case.date, "2019-12-20", 0.02, 0.01, 0.4, case.zero_curve(), 1e7)
    expect(user.figure("Accrued")).to_have_text(f"{expected.accrued:,.0f}")
    assert abs(float(user.figure("Cash").inner_text().replace(",", "")) - expected.cash) < 10
    user.choose("Open case", "General Motors")
    user.go("Data")
    assert spreads(user) == [94, 214, 331, 377, 408]
    expect(user.card("Uploaded files")).to_be_hidden()
    user.choose("Open case", "Acme Co")
    expect(user.box("Tier")).to_have_value("SNRFOR")


def test_the_menus_outlast_the_page_and_an_undone_upload_does_not(user):
    user.visit("/data")
    user.press("New case")
    user.upload("data-upload", "markit.csv", MARKIT)
    user.type("Name", "Renamed")
    user.go("Overview")
    user.go("Data")
    expect(user.box("Name")).to_have_value("Renamed")
    user.press("Earlier date")
    assert spreads(user) == [200]
    user.press("Undo the upload")
    user.go("Overview")
    user.go("Data")
    expect(user.card("Uploaded files")).to_be_hidden()


def test_a_pasted_table_with_unknown_headers_can_be_explained_once_for_all(user):
    user.visit("/data")
    user.press("Paste a table")
    user.box("Pasted table").fill("Laufzeit\tKurs\n1Y\t0,8\n5Y\t0,9\n")
    user.press("Read it")
    user.sees("No table of quotes was found")
    user.choose("Kind", "CDS quotes")
    user.choose("Read “Kurs” as", "Spread")
    user.sees("were read as decimals")
    user.choose("Spread unit", "Percent")
    assert spreads(user) == [80, 90]

    user.reload()
    user.upload("data-upload", "next.csv", "Laufzeit;Kurs\n1Y;0,6\n5Y;0,7\n")
    expect(file_line(user, "next.csv")).to_contain_text("the correction that you made to an earlier file")
    assert spreads(user) == [60, 70]
    file_line(user, "next.csv").click()
    user.press("Forget my corrections")
    assert spreads(user) == [80, 90]


def test_a_refused_file_opens_on_its_rows_and_takes_the_fact_that_it_lacks(user):
    user.visit("/data")
    user.press("New case")
    user.upload("data-upload", "desk.csv", "Date,CDS spread\n2024-02-01,88\n")
    expect(file_line(user, "desk.csv")).to_contain_text("lacks a tenor")
    expect(user.page.locator(".raw")).to_contain_text("2024-02-01")
    user.box("Tenor for the file").fill("3Y")
    user.page.keyboard.press("Enter")
    expect(user.page.locator(".checklist .has")).to_have_text("✓CDS1 spread")
    assert user.saved_case().cds[0].tenor == 3


def test_uploads_keep_their_day_until_they_are_typed_over(user):
    user.visit("/data")
    user.press("New case")
    closes = "Date,Close\n2014-10-15,8\n2014-10-16,9\n"
    firms = "Ticker,Market cap,Price,Total debt\nACM,7000000,7,5000000\n"
    user.upload("data-upload", "markit.csv", MARKIT, "closes.csv", closes, "firms.csv", firms)
    user.sees("The share count and debt came with no date")
    user.type("Total debt", 6_000_000)
    user.press("Earlier date")
    expect(user.box("Date")).to_have_value("2014-10-16")
    user.type("Date", "2014-11-17")
    user.sees("are of 2014-10-16, but the case is dated 2014-11-17")
    user.type("Share price", 12)
    case = user.saved_case()
    assert (list(case.dated), case.undated, case.debt) == (["cds"], ("share_count",), 6e6)
