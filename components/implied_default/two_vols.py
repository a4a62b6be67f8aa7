"""Hull, Nelken and White's fit: its form and its result."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from dash import ALL, Input, State, callback, ctx, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from components.kit import blocks, forms
from components.kit.charts.base import Axis, Figure, Plot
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
_RESULTS = "two-vols-results"
_NOTICE = "two-vols-notice"

_FIELDS = (
    replace(
        TENOR, name="maturity", label="Debt maturity", help="The debt is assumed to fall due after this many years."
    ),
    replace(TENOR, name="expiry", label="Expiry"),
    replace(STRIKE, name="low", label="First strike"),
    replace(EQUITY_VOL, name="low_vol", label="First volatility"),
    replace(STRIKE, name="high", label="Second strike"),
    replace(EQUITY_VOL, name="high_vol", label="Second volatility"),
)
_USUAL_EXPIRY = 0.5
_USUAL_LOW_STRIKE = 0.9
"""As a multiple of the share price."""


@dataclass(frozen=True, kw_only=True)
class _Inputs:
    """What the form holds, named as in `_FIELDS`: the debt's maturity, and two options of one expiry."""

    maturity: float = 5.0
    expiry: float
    low: float
    """The first strike, which is usually the lower."""
    low_vol: float
    high: float
    """The second strike."""
    high_vol: float


def layout(case: Case) -> tuple[list[Component], list[Component]]:
    """Build the controls and the body. The form starts from two of the case's quotes, if it has a smile."""
    inputs = _quoted_inputs(case)
    source = "These start from the case's quotes."
    if inputs is None:
        inputs = _invented_inputs(case)
        source = "The case has no smile, so these are invented."

    about = f"Hull, Nelken and White read leverage from the gap between two implied volatilities. {source}"
    fields = []
    for quantity in _FIELDS:
        text = forms.rounded(quantity, getattr(inputs, quantity.name))
        fields.append(forms.field(FORM, quantity, text))
    controls = [html.Div(about, className="help"), blocks.section("Two options", *fields)]
    body = [html.Div(id=_NOTICE, className="floating"), html.Div(id=_RESULTS, className="stack")]
    return controls, body


def _quoted_inputs(case: Case) -> _Inputs | None:
    """Take the expiry nearest six months, with its strikes nearest 90% and 100% of the share price."""
    quotes = option_chain(case).used.drop_duplicates(["maturity", "strike"])
    smiles = {expiry: smile for expiry, smile in quotes.groupby("maturity") if len(smile) > 1}
    if not smiles:
        return None
    nearest_expiry = min(smiles, key=lambda expiry: abs(expiry - _USUAL_EXPIRY))
    smile = smiles[nearest_expiry]

    high_row = (smile["strike"] - case.spot).abs().idxmin()
    other_strikes = smile["strike"].drop(high_row)
    low_row = (other_strikes - _USUAL_LOW_STRIKE * case.spot).abs().idxmin()
    return _Inputs(
        expiry=nearest_expiry,
        low=smile.loc[low_row, "aligned_strike"],
        low_vol=smile.loc[low_row, "vol"],
        high=smile.loc[high_row, "aligned_strike"],
        high_vol=smile.loc[high_row, "vol"],
    )


def _invented_inputs(case: Case) -> _Inputs:
    return _Inputs(expiry=_USUAL_EXPIRY, low=_USUAL_LOW_STRIKE * case.spot, low_vol=0.408, high=case.spot, high_vol=0.4)


@callback(
    *forms.outcome_outputs(_RESULTS, _NOTICE, FORM),
    Input(part("box", FORM, ALL), "value"),
    State(Store.CASE, "data"),
)
def solve(box_values: list, case_data: dict[str, Any]) -> tuple[Any, ...]:
    """Look for the firm that gives both volatilities, whenever a box changes."""
    if not box_values:
        raise PreventUpdate

    def draw(values: dict[str, float]) -> list[Component]:
        return _results(Case.from_dict(case_data), _Inputs(**values))

    values, errors = forms.read(_FIELDS, forms.by_name(ctx.inputs_list[0]))
    return forms.outcome(values, errors, draw)


def _results(case: Case, inputs: _Inputs) -> list[Component]:
    rate = float(case.zero_curve().rate(inputs.expiry))
    spot_less_dividends = case.spot * np.exp(-case.dividend_yield * inputs.expiry)
    search = two_vols.search(
        spot=spot_less_dividends,
        strikes=[inputs.low, inputs.high],
        vols=[inputs.low_vol, inputs.high_vol],
        expiry=inputs.expiry,
        maturity=inputs.maturity,
        rate=rate,
    )
    if search.firm:
        summary = _headline(search.firm, inputs.maturity)
    else:
        summary = blocks.notice(html.B("No solution. "), search.reason, tone="info")
    figure = _skew_chart(search, inputs)
    return [summary, blocks.chart("The skew that leverage can explain", figure, id="two-vols-chart", size="tall")]


def _headline(firm: Merton, maturity: float) -> Component:
    years = Unit.YEARS.show(maturity)
    probability = whole_percent(firm.default_probability(maturity))
    return blocks.headline(
        [
            blocks.figure("Default probability", probability, f"risk-neutral, at {years}"),
            blocks.figure("Leverage", whole_percent(two_vols.leverage(firm)), "a tenth of a point can move it far"),
            blocks.figure("Asset volatility", Unit.PERCENT.show(firm.asset_vol)),
            blocks.figure("Debt per share", Unit.MONEY.show(firm.debt)),
            blocks.figure("Spread", Unit.BP.show(firm.spread()), f"at {years}"),
        ]
    )


def _skew_chart(search: two_vols.TwoVols, inputs: _Inputs) -> Figure:
    """Draw the skew that Merton's firm gives at each leverage, against the quoted skew. They cross at the solution."""
    colour = model_colour(Merton.key)
    quoted_skew = inputs.low_vol - inputs.high_vol
    highest_leverage = max(search.leverages.max(), 1)
    plot = Plot(
        Axis("Leverage: the debt's riskless value over assets (%)", Unit.PERCENT, from_zero=True),
        Axis("First less second volatility (vol points)", Unit.POINTS, from_zero=True),
    )
    plot.line("Merton", search.leverages, search.first_vols - inputs.high_vol, colour)
    plot.line("Quoted", [0, highest_leverage], [quoted_skew, quoted_skew], INK, "dash")
    if search.firm:
        plot.markers("Solution", two_vols.leverage(search.firm), quoted_skew, colour, symbol="diamond", size=12)
    return plot.figure()
