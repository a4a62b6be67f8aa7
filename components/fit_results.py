"""A fit in detail: its parameters, and its quotes one by one."""

import dash_ag_grid as dag
from dash import html
from dash.development.base_component import Component

from components import blocks, forms
from components.quote_tables import GRID_OPTIONS
from pricing import Fit
from pricing.analysis.calibration.space import assumed_names, free_names
from pricing.quantities import Unit, tenor_name

_PLAIN_ROWS = 16


def parameter_table(fit: Fit) -> Component:
    model = fit.model
    free, assumed = free_names(type(model), fit.settings), assumed_names(type(model), fit.settings)

    def status(name: str) -> Component | str:
        if name in fit.on_bound or name in fit.unpinned:
            return html.Span("On a bound" if name in fit.on_bound else "Not pinned down", className="flag")
        if name in free:
            return "Fitted" if name in fit.intervals else "Matches the share"
        return html.Span("Assumed" if name in assumed else "Held", className="dim")

    rows = [
        [
            forms.name_and_symbol(p),
            p.unit.show(getattr(model, p.name)),
            " to ".join(map(p.unit.show, fit.intervals.get(p.name, ()))),
            status(p.name),
        ]
        for p in model.parameters()
    ]
    return blocks.table(["Parameter", "Value", "Nearly as good", "Status"], rows, text_columns=(0, 3))


def quote_table(fit: Fit) -> Component:
    header = ["Quote", "Market", "Model", "Miss", "Tolerances"]
    rows = []
    for quote in fit.quotes.itertuples():
        unit, gap = (Unit.BP, Unit.BP) if quote.kind == "cds" else (Unit.PERCENT, Unit.POINTS)
        name = "CDS" if quote.kind == "cds" else f"option at {Unit.MONEY.show(quote.strike)}"
        miss = gap.show(quote.model - quote.market, signed=True).replace("vol ", "")
        scaled = f"{round(quote.miss, 1) + 0.0:+,.1f}".replace("-", "−").replace("+0.0", "0.0")
        rows.append(
            [f"{tenor_name(quote.maturity)} {name}", unit.show(quote.market), unit.show(quote.model), miss, scaled]
        )
    if len(rows) <= _PLAIN_ROWS:
        return blocks.table(header, rows)
    return dag.AgGrid(
        rowData=[dict(zip(header, row, strict=True)) for row in rows],
        columnDefs=[
            {"field": header[0], "flex": 2},
            *({"field": name, "flex": 1, "type": "rightAligned"} for name in header[1:]),
        ],
        defaultColDef={"sortable": False, "resizable": False},
        dashGridOptions=GRID_OPTIONS,
        className="quotes",
        style={"height": None},
    )
