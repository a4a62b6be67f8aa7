"""A firm before and after a shock, and what moves it most."""

import numpy as np

from components.charts.base import YEARS, Axis, Figure, Plot
from components.charts.curves import MEASURES
from components.review.items import Chart, Headline, Item, Number, Table, Text, bp, money, percent
from components.theme import EXPIRIES, MUTED, model_colour
from pricing import Case, InputError
from pricing.analysis.profile import Backdrop, term_structure
from pricing.analysis.review import stress
from pricing.analysis.standard import misfits
from pricing.market.choices import Shock
from pricing.models import Model, StructuralModel
from pricing.models.parameters import Parameter, Role
from pricing.quantities import Unit, listed
from pricing.securities.cds import clean_value

_HEAT = [[0, "#eef4fb"], [0.5, "#f6c97e"], [1, "#e2713a"]]
_SPANS = {"share": (-0.9, 0.5), "vol": (-0.5, 1.5), "rate": (-0.03, 0.03), "debt": (-0.5, 1), "recovery": (-0.4, 0.4)}
_SPANS["spread"] = (-0.02, 0.1)
SHOCKS = [
    Parameter(**vars(q), symbol="", default=0, span=_SPANS[name], role=Role.GIVEN)
    for name, q in Shock.quantities.items()
]


def _signed(name: str, value: float) -> str:
    return ("+" if value > 0 else "") + Shock.quantities[name].unit.exact(value)


def described(shock: Shock) -> str:
    moves = [
        f"{q.label.lower()} {_signed(name, value)}"
        for name, q in Shock.quantities.items()
        if (value := getattr(shock, name))
    ]
    return listed(moves) if moves else "no shock"


def _heat_map(model: Model) -> Figure:
    plot, spreads = (
        Plot(Axis("Share price", Unit.NUMBER), Axis("Volatility", Unit.NUMBER)),
        1e4 * stress.heat_map(model),
    )
    cells = [[round(value, 1) if np.isfinite(value) else None for value in row] for row in spreads.tolist()]
    names = {
        "x": [_signed("share", move) for move in stress.SHARE_MOVES],
        "y": [_signed("vol", move) for move in stress.VOL_MOVES],
    }
    look = {"colorscale": _HEAT, "showscale": False, "xgap": 2, "ygap": 2, "textfont": {"color": "#1a1b1e"}}
    texts = {
        "texttemplate": "%{z:,.0f}",
        "hovertemplate": "Share %{x}, volatility %{y}: <b>%{z:,.0f} bp</b><extra></extra>",
    }
    plot.traces.append({"type": "heatmap", "name": "5-year spread (bp)", "z": cells, **names, **look, **texts})
    for axis in ("xaxis", "yaxis"):
        plot.layout[axis] |= {"type": "category", "showgrid": False}
    return plot.figure()


def _tornado(model: Model, shock: Shock) -> Figure:
    swings = stress.tornado(model, shock)[::-1]
    plot = Plot(Axis("Change in the 5-year spread (bp)", Unit.BP), Axis("Factor", Unit.NUMBER))
    names = [f"{Shock.quantities[s.name].label} ±{Shock.quantities[s.name].unit.exact(s.size)}" for s in swings]
    for side, colour in (("down", EXPIRIES[0]), ("up", EXPIRIES[3])):
        changes = plot.x.numbers([getattr(swing, side) for swing in swings])
        bars = {
            "type": "bar",
            "orientation": "h",
            "marker": {"color": colour},
            "hovertemplate": "<b>%{x:+,.1f} bp</b><extra>%{y}</extra>",
        }
        plot.traces.append({"name": side.title(), "x": changes, "y": names, **bars})
    plot.layout["yaxis"] |= {"type": "category", "showgrid": False, "title": {"text": ""}}
    return plot.figure()


def _reverse(case: Case, model: Model) -> tuple[tuple[str, str, str], str]:
    target = case.review.target_spread or float(f"{max(2 * model.cds_spread(5), 1e-4):.2g}")
    label = f"To reach {Unit.BP.show(target)}"
    try:
        move = stress.share_move_for(model, target)
    except InputError as error:
        return (label, "Out of reach", "by the share alone"), error.plain
    size, price = Unit.PERCENT.show(abs(move)), Unit.MONEY.show(model.equity() * (1 + move))
    said = (
        f"With no other shock, the share must {'fall' if move < 0 else 'rise'} by {size}, to {price}, for the "
        "5-year spread to reach "
        f"{Unit.BP.show(target)}."
    )
    return (label, Unit.PERCENT.show(move, signed=True), f"share alone, to {price}"), said


def results(case: Case, before: Model) -> list[Item]:
    shock, position, backdrop = case.review.shock, case.position, Backdrop.of(case)
    after = stress.shocked(before, shock)
    firms, colour = (before, after), model_colour(before.key)

    def row(label: str, unit: Unit, values: list[float]) -> list[Number | str]:
        gap = Unit.PERCENT_POINTS if unit is Unit.PERCENT else unit
        return [label, *(Number(value, unit) for value in values), Number(values[1] - values[0], gap, signed=True)]

    rows = [row("Share price", Unit.MONEY, [firm.equity() for firm in firms])]
    rows.append(row("Equity volatility", Unit.PERCENT, [firm.equity_vol() for firm in firms]))
    rows += [row(f"{years}Y spread", Unit.BP, [firm.cds_spread(years) for firm in firms]) for years in (1, 5, 10)]
    rows += [
        row(f"{years}Y default, risk-neutral", Unit.PERCENT, [firm.default_probability(years) for firm in firms])
        for years in (1, 5)
    ]
    rows.append(row("Recovery", Unit.PERCENT, [firm.recovery_rate() for firm in firms]))
    values, prices = (
        [clean_value(position, firm, case.date) for firm in firms],
        stress.bond_prices(case, before, after, shock),
    )
    held = position.described()
    positions = [row(held, Unit.MONEY, values)]
    positions += [row(case.bonds[at].id or f"Bond {at + 1}", Unit.MONEY, list(pair)) for at, pair in prices.items()]

    plot = Plot(YEARS, MEASURES["spread"])
    plot.line("Before", *term_structure(before, "spread", backdrop), MUTED, "dot")
    plot.line("After", *term_structure(after, "spread", backdrop), colour)
    plot.markers(
        "Market", [tenor for tenor, _ in backdrop.credit["spread"]], [spread for _, spread in backdrop.credit["spread"]]
    )
    reverse, answer = _reverse(case, before)
    lines = [
        *misfits(before, case),
        answer,
        f"All of this is the {before.label} model's response. The quotes do not test it, and other models differ.",
    ]
    if not isinstance(before, StructuralModel):
        lines.append(
            "In a jump model the hazard follows the share. Volatility acts on it only indirectly, and may "
            "even lower spreads."
        )
    if abs(after.recovery_rate() - before.recovery_rate() - shock.recovery) > 0.005:
        lines.append("Recovery is partly a result in this model, so it does not move by just the shock.")
    figures = [
        ("5-year spread", str(bp(after.cds_spread(5))), f"from {bp(before.cds_spread(5))}"),
        *(
            (
                f"{years}-year default",
                str(percent(after.default_probability(years))),
                f"from {percent(before.default_probability(years))}, risk-neutral",
            )
            for years in (5, 1)
        ),
        ("Gain on the CDS", str(money(values[1] - values[0], signed=True)), held),
        reverse,
    ]
    header = ["Before", "After", "Change"]
    return [
        Headline(figures),
        Chart("Spreads before and after", plot.figure()),
        Table(f"With {described(shock)}", ["Figure", *header], rows),
        Chart("5-year spread (bp) by share price and volatility", _heat_map(before)),
        Chart("What moves the spread most", _tornado(before, shock)),
        Table(
            "Positions",
            ["Position", *header],
            positions,
            "Clean values in the model. Bonds are per 100 of face value, and priced as straight bonds.",
        ),
        Text("What to know", lines),
    ]
