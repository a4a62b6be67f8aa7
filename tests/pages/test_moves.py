"""A slider's move is sent and drawn round Dash's queues. What it leaves on the screen must be what Dash would draw."""

import pytest
from playwright.sync_api import expect

_VALUES = """() => [...document.querySelectorAll(".js-plotly-plot")].map(
    (plot) => plot.data.map(({name, x, y, text}) => ({name, x, y, text}))
)"""
_ALL_WITHIN_THE_AXES = """() => [...document.querySelectorAll(".js-plotly-plot")].every(
    (plot) => ["x", "y"].every((name) => {
        const [low, high] = plot.layout[name + "axis"].range;
        const values = plot.data.flatMap((trace) => trace[name]).filter((value) => value !== null);
        return values.every((value) => low <= value && value <= high);
    })
)"""
_DRAG_UNTIL_THE_CURVE_MOVES = """async (thumb) => {
    const curve = () => document.querySelector("#explore-term .js-line").getAttribute("d");
    const {x, y} = thumb.getBoundingClientRect();
    const mouse = (target, name, clientX) => target.dispatchEvent(
        new MouseEvent(name, {bubbles: true, clientX, clientY: y + 6})
    );
    const shapes = new Set([curve()]);
    mouse(thumb, "mousedown", x + 6);
    for (let pixels = 1; pixels < 150 && shapes.size < 4; pixels += 1) {
        await new Promise((done) => setTimeout(done, 16));
        mouse(document, "mousemove", x + 6 + pixels);
        shapes.add(curve());
    }
    mouse(document, "mouseup", x);
    return shapes.size;
}"""


def is_redraw(request):
    return "explore-moved" in (request.post_data or "")


def whole_redraw(user):
    """The charts' values once Dash has drawn them all afresh, from the boxes as they stand."""
    user.segment("Measure", "Probability")
    user.segment("Measure", "Spread")
    return user.page.evaluate(_VALUES)


@pytest.fixture
def volatility(user):
    user.visit("/explore?model=barone")
    return user.page.get_by_role("slider", name="Asset volatility")


def test_a_step_is_priced_once_and_leaves_the_charts_and_the_barrier_of_a_whole_redraw(user, volatility):
    before = user.page.evaluate(_VALUES)
    requests = []

    def note(request):
        requests.append(request)

    user.page.on("request", note)
    volatility.press("ArrowRight")
    user.settle()
    user.page.remove_listener("request", note)
    assert sum(map(is_redraw, requests)) == 1

    moved = user.page.evaluate(_VALUES)
    barrier = user.traces("Equity against assets")["Default barrier"]["x"][0]
    chart = user.card("Equity against assets")
    expect(chart.locator(".textpoint text")).to_have_text(f"Default barrier {barrier:.2f}")
    assert f'"Default barrier",{barrier},0'.encode() in user.download(chart.get_by_role("button", name="CSV"))
    assert before != moved == whole_redraw(user)


def test_many_quick_steps_end_on_the_last_and_a_zoom_does_not_bring_older_curves_back(user, volatility):
    for key in ["ArrowRight"] * 6 + ["End", "ArrowLeft"]:
        volatility.press(key)
    user.settle()
    moved = user.page.evaluate(_VALUES)
    assert user.page.evaluate(_ALL_WITHIN_THE_AXES)

    for chart in user.page.locator(".js-plotly-plot").all():
        box = chart.bounding_box()
        user.page.mouse.move(box["x"] + 150, box["y"] + 80)
        user.page.mouse.down()
        user.page.mouse.move(box["x"] + 300, box["y"] + 170, steps=2)
        user.page.mouse.up()
    user.settle()
    assert not user.page.evaluate(_ALL_WITHIN_THE_AXES)
    assert user.page.evaluate(_VALUES) == moved == whole_redraw(user)


def test_the_curves_follow_a_drag_that_never_pauses(user, volatility):
    assert volatility.evaluate(_DRAG_UNTIL_THE_CURVE_MOVES) == 4
    user.settle()
    assert user.page.evaluate(_VALUES) == whole_redraw(user)


@pytest.fixture
def held(user, volatility):
    """The first request for a redraw, which goes no further until the test lets it."""
    held = []

    def hold_the_first(route):
        if is_redraw(route.request) and not held:
            held.append(route)
        else:
            route.continue_()

    user.page.route("**/_dash-update-component*", hold_the_first)
    yield held
    user.page.unroute_all(behavior="ignoreErrors")


def test_an_answer_that_arrives_after_a_later_one_is_not_drawn(user, volatility, held):
    share_price = user.figure("Share price").inner_text()
    with user.page.expect_request(is_redraw):
        volatility.press("ArrowRight")
    volatility.press("End")
    expect(user.figure("Share price")).not_to_have_text(share_price)
    latest = user.page.evaluate(_VALUES)
    latest_share_price = user.figure("Share price").inner_text()
    with user.page.expect_response(lambda response: is_redraw(response.request)):
        held[0].continue_()
    user.settle()
    expect(user.figure("Share price")).to_have_text(latest_share_price)
    assert user.page.evaluate(_VALUES) == latest == whole_redraw(user)


def test_a_slider_moved_to_a_firm_in_default_says_so_and_recovers(user, volatility):
    good = user.page.evaluate(_VALUES)
    assets = user.page.get_by_role("slider", name="Assets", exact=True)
    assets.press("Home")
    user.sees("These results are out of date")
    assert user.page.evaluate(_VALUES) == good
    assets.press("End")
    user.settle()
    expect(user.page.get_by_text("These results are out of date")).to_be_hidden()
    assert good != user.page.evaluate(_VALUES) == whole_redraw(user)
