"""The chain of reasoning from the smile to a default probability and the firm's assets."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from dash import html
from dash.development.base_component import Component

from components.kit import blocks
from components.kit.charts import curves
from components.kit.charts.base import Axis, Plot, message
from components.kit.theme import EXPIRIES, model_colour
from pricing import Case, InputError
from pricing.analysis.implied.explicit import Explicit
from pricing.analysis.implied.inverse import Inverse, invert
from pricing.analysis.model_curves import Backdrop
from pricing.analysis.phrases import percent_range, whole_percent
from pricing.market.options import option_chain
from pricing.models import Bachelier, Carr
from pricing.quantities import Unit, tenor_name

_SHARE = curves.SHARE_PRICE._replace(from_zero=False)
_CHANCE = curves.MEASURES["probability"]
_POOR_FIT = 0.015


class Route(NamedTuple):
    name: str
    inverse: Inverse
    colour: str
    dash: str
    error: float
    """The root-mean-square miss of the quotes."""

    @property
    def probability(self) -> float:
        return float(self.inverse.probability[self.inverse.today])


def routes(case: Case, carr: Carr, bachelier: Bachelier, explicit: Explicit | None) -> list[Route]:
    used, s0 = option_chain(case).used, carr.normalised(carr.spot)
    strikes, expiries, vols = (used[name].to_numpy() for name in ("aligned_strike", "maturity", "vol"))
    drawn = {
        "Least squares": (carr.curves().relative_vol, model_colour(carr.key), "solid"),
        **({"Explicit": (explicit.relative_vol, EXPIRIES[0], "dash")} if explicit else {}),
        "Bachelier": (bachelier.curves().relative_vol, model_colour(bachelier.key), "dot"),
    }
    return [
        Route(name, invert(vol, s0), colour, dash, float(np.sqrt(np.mean(misses**2))))
        for name, (vol, colour, dash) in drawn.items()
        for misses in [carr.prices_under(vol, strikes, expiries).implied_vol(clamp=True) - vols]
    ]


def headline(case: Case, carr: Carr, found: list[Route], explicit: Explicit | None, tails: str) -> Component:
    due = f"risk-neutral, debt due in {Unit.YEARS.show(carr.maturity)}"
    figures = [
        blocks.figure("Implied default probability", whole_percent(found[0].probability), due),
        blocks.figure("Its range", tails, "over assumed tails"),
        blocks.figure("Bachelier", whole_percent(found[-1].probability), "constant asset volatility"),
        blocks.figure(
            "Explicit formulas",
            whole_percent(explicit.probability) if explicit else "None",
            f"{percent_range(*explicit.range)} over wings" if explicit else "see below",
        ),
    ]
    with suppress(InputError):
        chance = whole_percent(case.hazard_curve().default_probability(carr.maturity))
        figures.append(blocks.figure("From CDS", chance, f"at {Unit.PERCENT.exact(case.recovery)} recovery"))
    figures.append(blocks.figure("Typical option miss", Unit.POINTS.show(found[0].error), "root mean square"))
    return blocks.headline(figures)


def charts(case: Case, carr: Carr, found: list[Route], debt: float | None, recovery: float) -> list[Component]:
    used, root, s0 = option_chain(case).used, np.sqrt(carr.maturity), carr.normalised(carr.spot)
    reached = (
        used["aligned_strike"]
        / carr.growth(used["maturity"].to_numpy())
        / np.sqrt(1 - used["maturity"] / carr.maturity)
    )
    quoted = np.array([reached.min(), reached.max()])  # today's prices that stand where the strikes do
    vol, chance = Plot(_SHARE, Axis("Local volatility (%)", Unit.PERCENT, True)), Plot(_SHARE, _CHANCE)
    equity = Plot(Axis("Assets per share", Unit.MONEY), curves.SHARE_PRICE)
    risk = Plot(_CHANCE, Axis("Asset volatility, in money", Unit.MONEY, from_zero=True))
    for name, inverse, colour, dash, _ in found:
        prices = inverse.s / s0 * carr.spot
        near = np.flatnonzero((prices > min(0.3 * carr.spot, quoted[0])) & (prices < max(2 * carr.spot, quoted[1])))[
            ::12
        ]
        vol.line(name, prices[near], inverse.v[near] / root, colour, dash)
        chance.line(name, prices[near], inverse.probability[near], colour, dash)
        if debt and (today := inverse.probability[inverse.today]) > 1e-12:
            z, eta = inverse.firm(s0 - today * debt * (1 - recovery) / root)
            assets, wide = (
                (debt + root * z) / carr.growth(carr.maturity),
                np.flatnonzero(prices < 2.5 * carr.spot)[::16],
            )
            equity.line(name, assets[wide], prices[wide], colour, dash)
            risk.line(name, inverse.probability[wide], eta[wide], colour, dash)
            if dash == "solid":
                equity.markers("Today", assets[inverse.today], carr.spot, colour, "diamond", 11)
                risk.markers("Today", today, eta[inverse.today], colour, "diamond", 11)
                risk.shade("Quoted", *np.interp(quoted[::-1], prices, inverse.probability))
    chance.markers("Today", carr.spot, found[0].probability, found[0].colour, "diamond", 11)
    for plot in (vol, chance):
        plot.shade("Quoted", *quoted)
    ask = message("Options cannot tell how large the debt is.<br>Enter the debt per share on the left.")
    return [
        blocks.chart(
            "1. The smile, fitted", curves.smile(carr, Backdrop.of(case), quoted_only=True), id="implied-smile"
        ),
        blocks.chart("2. Local volatility: assumed outside the shade", vol.figure(), id="implied-vol"),
        blocks.chart("3. Default probability against share price", chance.figure(), id="implied-chance"),
        blocks.chart("4. Equity against assets", equity.figure() if equity.traces else ask, id="implied-equity"),
        blocks.chart(
            "5. Asset volatility against default probability", risk.figure() if risk.traces else ask, id="implied-risk"
        ),
    ]


def notes(case: Case, found: list[Route], explicit_refusal: str, expiries: tuple[float, float] | None) -> Component:
    rows = [[route.name, whole_percent(route.probability), Unit.POINTS.show(route.error)] for route in found]
    lines = [explicit_refusal] * bool(explicit_refusal)
    if expiries:
        lines.append(
            f"The explicit formulas use only {' and '.join(map(tenor_name, expiries))}, and magnify noise in them."
        )
    if found[0].error > _POOR_FIT:
        lines.append("The model misses these quotes widely, so treat the probability with care.")
    lines += [
        "The ranges are scenarios, not confidence intervals. The quotes cannot choose the debt's maturity, and the "
        "probability rises steeply with it.",
        "Charts 4 and 5 rest on your debt and recovery. With others, even the slope of chart 5 can change.",
        *option_chain(case).cautions(),
        *case.assumptions(),
    ]
    table = blocks.table(["Route", "Probability", "Typical miss"], rows)
    return blocks.card("What to know", table, html.Div(blocks.sentences(lines)))
