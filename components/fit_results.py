"""A fit in detail: its parameters, and its quotes one by one."""

from dash import html
from dash.development.base_component import Component

from components import blocks, forms, model_form
from pricing import Fit
from pricing.analysis.calibration.space import assumed_names, free_names
from pricing.models.parameters import Role
from pricing.quantities import Unit, tenor_name


def parameter_table(fit: Fit) -> Component:
    model = fit.model
    free, assumed = free_names(type(model), fit.settings), assumed_names(type(model), fit.settings)

    def status(name: str) -> Component | str:
        if name in fit.on_bound or name in fit.unpinned:
            return html.Span("On a bound" if name in fit.on_bound else "Not pinned down", className="flag")
        declared = model.parameter(name)
        if name in free:
            if name in fit.intervals or declared.role is Role.SHAPED:
                return "Fitted"
            return "Matches CDS" if declared.over else "Matches the share"
        if declared.relative_to and not declared.rules and name not in fit.settings.fixed:
            return html.Span(f"Follows the {declared.relative_to}", className="dim")
        return html.Span("Assumed" if name in assumed else "Held", className="dim")

    rows = [
        [
            forms.name_and_symbol(p),
            p.show(value),
            " to ".join(map(p.unit.show, fit.intervals.get(name, ()))),
            status(name),
        ]
        for p, value in model_form.numbers(type(model), model.values()).items()
        for name in [p.name.partition("-")[0]]
    ]
    return blocks.table(["Parameter", "Value", "Nearly as good", "Status"], rows, text_columns=(0, 3))


def quote_table(fit: Fit) -> Component:
    header = ["Quote", "Market", "Model", "Miss", "Tolerances"]
    rows = []
    for predicted, quote in [
        (table is fit.predicted, q) for table in (fit.quotes, fit.predicted) for q in table.itertuples()
    ]:
        unit, gap = (Unit.BP, Unit.BP) if quote.kind == "cds" else (Unit.PERCENT, Unit.POINTS)
        name = "CDS" if quote.kind == "cds" else f"option at {Unit.MONEY.show(quote.strike)}"
        name += ", predicted" * predicted
        miss = gap.show(quote.model - quote.market, signed=True).replace("vol ", "")
        scaled = f"{round(quote.miss, 1) + 0.0:+,.1f}".replace("-", "−").replace("+0.0", "0.0")
        rows.append(
            [f"{tenor_name(quote.maturity)} {name}", unit.show(quote.market), unit.show(quote.model), miss, scaled]
        )
    return blocks.long_table(header, rows)
