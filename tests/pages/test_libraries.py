"""Plotly and AG Grid run after the page has started, and what is below the fold is drawn last."""

from playwright.sync_api import expect

_DRAWN_KINDS = """async (kinds) => {
    const plot = document.body.appendChild(document.createElement("div"));
    const drawn = [];
    for (const type of kinds) {
        await Plotly.react(plot, {data: [{type, x: [1, 2], y: [1, 2], z: [[1, 2], [3, 4]]}]});
        drawn.push(plot._fullData[0].type);
    }
    Plotly.purge(plot);
    plot.remove();
    return drawn;
}"""
_SCRIPTS = "word => [...document.scripts].filter((script) => script.src.includes(word)).length"


def test_plotly_runs_once_and_draws_each_kind_of_trace_when_it_is_first_asked_for(user):
    user.visit("/")
    assert user.traces("Default by horizon")
    assert user.page.evaluate(_SCRIPTS, "plotly") == 1
    kinds = ["heatmap", "bar", "surface", "scatter"]
    assert user.page.evaluate(_DRAWN_KINDS, kinds) == kinds


def test_a_first_page_with_grids_waits_for_their_library_and_draws_below_the_fold_unasked(user):
    user.visit("/data")
    expect(user.cell("CDS spreads", 0, "spread")).to_have_text("94")
    expect(user.card("Zero rates")).not_to_be_in_viewport()
    expect(user.card("Zero rates").locator(".ag-cell").first).to_be_attached()
    assert user.traces("Zero rates as read")
    expect(user.page.locator(".awaited")).to_have_count(0)
    assert user.page.evaluate(_SCRIPTS, "dash_ag_grid.") == 1
