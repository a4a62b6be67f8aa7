"""One issuer over several dates: what the markets said, and how a model explains it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from components.kit.charts.base import DATES, Axis, Plot
from components.kit.items import Chart, Item, Number, Table, bp, money, percent
from components.kit.theme import EXPIRIES, model_colour
from pricing import Case
from pricing.analysis.assessment import assess_without_fitting
from pricing.analysis.review.dates import over_time
from pricing.models import Barone
from pricing.quantities import Unit

_NOTE = (
    "Spreads and probabilities are the markets' own, and are risk-neutral. Leverage and asset volatility are those of "
    "Barone's model, fitted on each date, and quotes pin them down only loosely."
)


@dataclass(frozen=True, kw_only=True)
class _Snapshot:
    """The issuer on one date. The spread and the probabilities are NaN where no market supports them."""

    day: str
    share_price: float | None
    five_year_spread: float
    one_year_default: float
    five_year_default: float
    leverage: float
    asset_vol: float


def dates(case: Case, others: Iterable[Case] = ()) -> list[Item]:
    """Show the issuer on each date that the case, `others` or the examples have. With fewer than two, show nothing."""
    snapshots = [_snapshot(dated_case, firm) for dated_case, firm in over_time(case, others)]
    if not snapshots:
        return []
    return [_default_chart(snapshots), _leverage_chart(snapshots), _table(case.issuer, snapshots)]


def _snapshot(case: Case, firm: Barone) -> _Snapshot:
    spread = one_year = five_years = math.nan
    lead = assess_without_fitting(case).lead
    if lead is not None and lead.curve is not None:
        spread = float(lead.curve.cds_spread(5))
        one_year, five_years = lead.curve.default_probability([1, 5])
    return _Snapshot(
        day=str(case.date),
        share_price=case.share_price,
        five_year_spread=spread,
        one_year_default=one_year,
        five_year_default=five_years,
        leverage=firm.leverage(),
        asset_vol=firm.asset_vol,
    )


def _default_chart(snapshots: list[_Snapshot]) -> Chart:
    days = [snapshot.day for snapshot in snapshots]
    five_years = [snapshot.five_year_default for snapshot in snapshots]
    one_year = [snapshot.one_year_default for snapshot in snapshots]
    plot = Plot(DATES, Axis("Risk-neutral default probability (%)", Unit.PERCENT, from_zero=True))
    _line_with_markers(plot, "Within 5 years", days, five_years, EXPIRIES[-1])
    _line_with_markers(plot, "Within 1 year", days, one_year, EXPIRIES[1])
    return Chart("Default, as the markets priced it", plot.figure())


def _leverage_chart(snapshots: list[_Snapshot]) -> Chart:
    days = [snapshot.day for snapshot in snapshots]
    leverages = [snapshot.leverage for snapshot in snapshots]
    plot = Plot(DATES, Axis("Assets over equity", Unit.MULTIPLE, from_zero=True))
    _line_with_markers(plot, "Leverage", days, leverages, model_colour(Barone.key))
    return Chart("Leverage", plot.figure())


def _line_with_markers(plot: Plot, name: str, days: list[str], values: list[float], colour: str) -> None:
    plot.line(name, days, values, colour)
    plot.traces[-1] |= {"mode": "lines+markers", "marker": {"color": colour, "size": 7}}


def _table(issuer: str, snapshots: list[_Snapshot]) -> Table:
    header = ["Date", "Share price", "5Y spread", "1Y default", "5Y default", "Leverage", "Asset volatility"]
    rows: list[list[Number | str]] = [
        [
            snapshot.day,
            money(snapshot.share_price),
            bp(snapshot.five_year_spread),
            percent(snapshot.one_year_default),
            percent(snapshot.five_year_default),
            Number(snapshot.leverage, Unit.MULTIPLE),
            percent(snapshot.asset_vol),
        ]
        for snapshot in snapshots
    ]
    return Table(f"{issuer} over time", header, rows, _NOTE)
