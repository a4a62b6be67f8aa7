"""Hull, Nelken and White's fit: its form and its result."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import ALL, Input, State, callback, ctx, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks, forms
from components.kit.charts.base import Axis, Plot
from components.kit.forms import part
from components.kit.theme import INK, model_colour
from components.shell.session import Store
from pricing import Case
from pricing.analysis.implied import two_vols
from pricing.analysis.phrases import whole_percent
from pricing.market.options import option_chain
from pricing.models import Merton
from pricing.quantities import EQUITY_VOL, STRIKE, TENOR, Unit

FORM = "two-vols"
_RESULTS, _NOTICE = "two-vols-results", "two-vols-notice"
_FIELDS = (
    replace(TENOR, name="maturity", label="Debt maturity", help="Assumed."),
    replace(TENOR, name="expiry", label="Expiry"),
    replace(STRIKE, name="low", label="First strike"),
    replace(EQUITY_VOL, name="low_vol", label="First volatility"),
    replace(STRIKE, name="high", label="Second strike"),
    replace(EQUITY_VOL, name="high_vol", label="Second volatility"),
)


def _quoted(case: Case) -> list[float] | None:
    """The expiry nearest six months, with its strikes nearest 90% and 100% of the share price."""
    used = option_chain(case).used.drop_duplicates(["maturity", "strike"])
    smiles = [rows for _, rows in used.groupby("maturity") if len(rows) > 1]
    if not smiles:
        return None
    rows = min(smiles, key=lambda each: abs(each["maturity"].iloc[0] - 0.5))
    second = rows.loc[(rows["strike"] - case.spot).abs().idxmin()]
    first = rows.loc[(rows["strike"].drop(second.name) - 0.9 * case.spot).abs().idxmin()]
    return [first["maturity"], first["aligned_strike"], first["vol"], second["aligned_strike"], second["vol"]]


def layout(case: Case) -> tuple[list[Component], list[Component]]:
    quoted = _quoted(case)
    values = [5.0, *(quoted or [0.5, 0.9 * case.spot, 0.408, case.spot, 0.4])]
    source = "These start from the case's quotes." if quoted else "The case has no smile, so these are invented."
    about = f"Hull, Nelken and White read leverage from the gap between two implied volatilities. {source}"
    fields = [forms.field(FORM, q, forms.rounded(q, value)) for q, value in zip(_FIELDS, values, strict=True)]
    return [html.Div(about, className="help"), blocks.section("Two options", *fields)], [
        html.Div(id=_NOTICE, className="floating"),
        html.Div(id=_RESULTS, className="stack"),
    ]


@callback(
    *forms.outcome_outputs(_RESULTS, _NOTICE, FORM),
    Input(part("box", FORM, ALL), "value"),
    State(Store.CASE, "data"),
)
def solve(boxes: list, data: dict[str, Any]) -> tuple[Any, ...]:
    if not boxes:
        raise PreventUpdate
    return forms.outcome(
        *forms.read(_FIELDS, forms.by_name(ctx.inputs_list[0])), lambda values: _results(Case.from_dict(data), **values)
    )


def _results(
    case: Case, maturity: float, expiry: float, low: float, low_vol: float, high: float, high_vol: float
) -> list[Any]:
    rate = float(case.zero_curve().rate(expiry))
    spot = case.spot * np.exp(-case.dividend_yield * expiry)
    found = two_vols.search(
        spot=spot, strikes=[low, high], vols=[low_vol, high_vol], expiry=expiry, maturity=maturity, rate=rate
    )
    plot = Plot(
        Axis("Leverage: the debt's riskless value over assets (%)", Unit.PERCENT, from_zero=True),
        Axis("First less second volatility (vol points)", Unit.POINTS, from_zero=True),
    )
    plot.line("Merton", found.leverages, found.first_vols - high_vol, model_colour(Merton.key))
    plot.line("Quoted", [0, max(found.leverages.max(), 1)], [low_vol - high_vol] * 2, INK, "dash")
    if firm := found.firm:
        plot.markers("Solution", two_vols.leverage(firm), low_vol - high_vol, model_colour(Merton.key), "diamond", 12)
        years = Unit.YEARS.show(maturity)
        top = blocks.headline(
            [
                blocks.figure(
                    "Default probability",
                    whole_percent(firm.default_probability(maturity)),
                    f"risk-neutral, at {years}",
                ),
                blocks.figure("Leverage", whole_percent(two_vols.leverage(firm)), "a tenth of a point can move it far"),
                blocks.figure("Asset volatility", Unit.PERCENT.show(firm.asset_vol)),
                blocks.figure("Debt per share", Unit.MONEY.show(firm.debt)),
                blocks.figure("Spread", Unit.BP.show(firm.spread()), f"at {years}"),
            ]
        )
    else:
        top = blocks.notice(html.B("No solution. "), found.reason, tone="info")
    return [top, blocks.chart("The skew that leverage can explain", plot.figure(), id="two-vols-chart", size="tall")]
