"""Work outlasts the tab, the browser and the server's faults."""

import re

import pytest
from playwright.sync_api import expect

from pricing import Case
from tests.pages.user import CHROMIUM, User
from tests.servers import dashboard, free_port

GM = Case.example("gm-2011-04-18")
UNREACHABLE = "The server cannot be reached"


def profile(browser, url):
    return browser.new_context(viewport={"width": 1440, "height": 900}, base_url=url, reduced_motion="reduce")


def tab(context, route):
    user = User(context.new_page())
    user.visit(route)
    return user


def test_a_case_outlasts_the_browser_and_reaches_a_colleague_by_its_link(browser, url, tmp_path):
    def launch():
        return browser.browser_type.launch_persistent_context(tmp_path, executable_path=CHROMIUM, base_url=url)

    with launch() as own:
        ana = tab(own, "/data")
        ana.type("Name", "<i>Cog</i> & Sons")
        ana.type("Share price", 25)
    with launch() as own, profile(browser, url) as other:
        ana = tab(own, "/data")
        expect(ana.box("Share price")).to_have_value("25")
        ana.save_to_library("For <b>March</b>")
        ana.sees("Saved to the library as revision 1")
        ana.press("Library")
        ana.page.get_by_role("link", name="<i>Cog</i> & Sons").click()
        link = ana.page.get_by_role("link", name="Link", exact=True).get_attribute("href")

        bob = tab(other, link)
        bob.sees("For <b>March</b>")
        expect(bob.box("Open case")).to_have_value("<i>Cog</i> & Sons · 2011-04-18 · from revision 1")
        assert bob.saved_case() == ana.saved_case()
        bob.go("Data")
        bob.type("CDS recovery", 25)
        bob.save_to_library("Lower recovery")

        ana.save_to_library("Mine")
        ana.sees("saved revision 2 of")
        ana.sees("Lower recovery")
        ana.press("Save as revision 3")
        ana.choose("Compare from", "Revision 1")
        ana.choose("Compare to", "Revision 2")
        expect(ana.card("What changed").get_by_role("row", name="CDS recovery")).to_contain_text(re.compile("40%25%−"))
        ana.press("Delete")
        ana.sees("deleted this case")
        expect(ana.page.get_by_role("link", name="<i>Cog</i> & Sons")).to_have_count(0)
        ana.press("Undo the deletion")
        expect(ana.page.get_by_role("link", name="<i>Cog</i> & Sons")).to_have_count(1)


def test_two_tabs_lose_nothing_and_forgetting_leaves_nothing(user, context):
    user.visit("/data")
    second = tab(context, "/data")
    second.choose("Open case", "Ford")
    user.type("Share price", 31)
    second.type("Share price", 9)
    for each, price in ((user, "31"), (second, "9")):
        each.reload()
        expect(each.box("Share price")).to_have_value(price)

    second.choose("Open case", "General Motors")
    second.type("Share price", 32)
    user.type("Dividend yield", 3)  # on the same case, and without having seen the other tab's change
    user.sees("Another tab changed this case too")
    assert (user.saved_case().share_price, user.saved_case().dividend_yield) == (31, 0.03)
    second.reload()
    expect(second.box("Share price")).to_have_value("32")

    user.forget_everything()
    second.settle()
    for each in (user, second):
        expect(each.box("Open case")).to_have_value("General Motors · 2011-04-18")
        assert each.page.evaluate("firmlensDatabase.read((table) => table.under('case/'))") == []
    second.page.close()


def test_a_case_as_large_as_its_tables_allow_is_kept_and_a_slider_does_not_send_it(user):
    quote = {"type": "put", "bid": 1 / 3, "ask": 2 / 3, "price": 1 / 3, "implied_vol": 1 / 3, "maturity": 1 / 30}
    options = [quote | {"strike": 10 + number / 700} for number in range(10_000)]
    days = [f"{1960 + day // 300}-{1 + day // 25 % 12:02}-{1 + day % 25:02}" for day in range(10_000)]
    history = [{"date": day, "close": 1 / 3, "market_cap": 1e9 / 3} for day in days]
    large = GM.replace(options=options, history=history)
    assert len(large.to_json()) > 2.5e6
    user.visit("/explore?model=merton")
    user.upload("case-open", "large.json", large.to_json())
    user.reload()
    user.sees("10,000 options")
    sizes = []
    user.page.on("request", lambda request: sizes.append(len(request.post_data or "")))
    user.type("Asset volatility", 33)
    assert 0 < max(sizes) < 30_000


def test_the_watchlist_outlasts_its_tab(user, context):
    user.visit("/watchlist")
    user.upload(
        "watchlist-firms", "names.csv", "Name,Equity,Equity vol,Debt\nCogwheel,5e9,0.4,3e9\nDynamo,1e9,0.6,4e9\n"
    )
    second = tab(context, "/watchlist")
    expect(second.page.get_by_role("gridcell", name="Cogwheel")).to_be_visible()
    second.page.close()


def test_the_header_names_the_case_after_a_reload_of_any_page(user):
    user.visit("/compare")
    user.choose("Open case", "Lehman Brothers · 2008-09-12")
    for route in ("/stress", "/watchlist"):
        user.visit(route)
        user.reload()
        expect(user.box("Open case")).to_have_value("Lehman Brothers · 2008-09-12")


@pytest.mark.parametrize("lost", ["request", "result"])
def test_a_job_finishes_although_a_poll_is_lost(browser, url, lost):
    losses = []

    def lose_one(route):
        if losses:
            return route.continue_()
        if lost == "result":
            answer = route.fetch()
            if "response" not in answer.json():
                return route.fulfill(response=answer)
        losses.append(route.request.url)
        return route.abort()

    with profile(browser, url) as context:
        user = tab(context, "/calibrate?model=merton")
        user.page.route(re.compile("cacheKey="), lose_one)
        user.choose("Model", "Barone")
        expect(user.figure("Barone fit")).to_be_visible()
        assert losses


def test_the_page_waits_for_a_stopped_server_and_works_without_its_database(browser, tmp_path):
    port = free_port()
    no_database = {"FIRMLENS_LIBRARY_URL": f"postgresql://ana:secret@127.0.0.1:{free_port()}/cases"}
    with profile(browser, f"http://127.0.0.1:{port}") as context:
        with dashboard("--workers", "1", port=port, **no_database):
            user = tab(context, "/data")
            user.save_to_library("A long note")
            expect(user.page.get_by_role("alert").filter(has_text="Not saved")).to_contain_text("Connection refused")
            expect(user.box("Note")).to_have_value("A long note")
            assert "secret" not in user.page.content()
            user.page.keyboard.press("Escape")
        user.box("Share price").fill("41")
        user.sees(UNREACHABLE)
        user.box("Share price").fill("42")
        with dashboard("--workers", "1", port=port, **no_database):
            expect(user.page.get_by_text(UNREACHABLE)).to_be_hidden()
            user.sees("Share 42.00")
