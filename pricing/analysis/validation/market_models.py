"""Bates, CreditGrades and AT1P against the CreditGrades document's table, and against second methods."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

from pricing.analysis.calibration import best_model
from pricing.analysis.validation.checks import Check, Suite, label, rows
from pricing.market import Case
from pricing.market.cds import Convention
from pricing.market.settings import FitSettings
from pricing.models import AT1P, Bates, CreditGrades

_REAL_WORLD_RETURN = 0.09
_DAY_COUNT = 360 / 365  # the document's spreads accrue Actual/360


def _series(cell: object, separator: str) -> list[float]:
    return [float(number) for number in str(cell).split(separator)]


def bates_of(row: Any) -> Bates:
    """Build the firm in a row of the values computed for Bates's model."""
    values: dict[str, Any] = {}
    for declared in Bates.parameters():
        cell = getattr(row, declared.name)
        values[declared.name] = _series(cell, ";") if declared.over else cell
    return Bates(**values)


def _bates() -> Iterator[Check]:
    for row in rows("bates_computed"):
        firm = bates_of(row)
        prices = firm.option_prices(row.strike, row.expiry)
        figures = {
            "call": (prices.call, row.price_tolerance),
            "put": (prices.put, row.price_tolerance),
            "default_probability": (firm.default_probability(row.expiry), row.tolerance),
            "cds_spread_5y": (firm.cds_spread(5), row.spread_tolerance * row.cds_spread_5y),
            "equity_vol": (firm.equity_vol(), row.tolerance),
            "equity_vol_at_70": (firm.at_equity(0.7 * row.spot).equity_vol(), row.tolerance),
        }
        for column, (ours, tolerance) in figures.items():
            yield Check(label(row, column, "case", "strike", "expiry"), getattr(row, column), float(ours), tolerance)


@cache
def _fitted_at1p(example: str) -> Any:
    return best_model(AT1P, Case.example(example), FitSettings(targets=("cds",)))


def _firm_of(row: Any) -> Any:
    """Build the firm that a row's inputs name, such as "equity=30 equity_vol=0.4 debt=30"."""
    inputs = dict(pair.split("=") for pair in row.inputs.split())
    if "example" in inputs:
        return _fitted_at1p(inputs["example"])
    values: dict[str, Any] = {name: _series(text, "|") if "|" in text else float(text) for name, text in inputs.items()}
    if row.quantity == "continuous_spread_360":
        values["convention"] = Convention.CONTINUOUS
    return CreditGrades.from_equity(**values) if "equity" in values else AT1P(**values)


_QUANTITIES: dict[str, Callable[[Any, Any], float]] = {
    "continuous_spread_360": lambda firm, row: _DAY_COUNT * firm.cds_spread(row.T),
    "default_probability": lambda firm, row: firm.default_probability(row.T),
    "exact_default_probability": lambda firm, row: firm.exact_default_probability(row.T),
    "real_world_default_probability_at_9%": lambda firm, row: firm.real_world_default_probability(
        row.T, _REAL_WORLD_RETURN
    ),
    "cds_spread": lambda firm, row: firm.cds_spread(row.T),
    "hedge_ratio": lambda firm, row: firm.hedge_ratio(row.T),
    "call": lambda firm, row: firm.call(row.K, row.T),
    "put": lambda firm, row: firm.put(row.K, row.T),
    "equity": lambda firm, row: firm.equity(),
    "fitted_asset_vol": lambda firm, row: firm.asset_vols[firm.tenors.index(row.T)],
}


def _barrier_firms(model: str, *, published: bool) -> Iterator[Check]:
    for row in rows("creditgrades"):
        if row.model == model and row.source.startswith("computed") != published:
            ours = _QUANTITIES[row.quantity](_firm_of(row), row)
            yield Check(label(row, row.quantity, "inputs", "T", "K"), row.value, float(ours), row.tolerance)


SUITES = [
    Suite(Bates.key, "Options, default and the share's volatility", _bates, published=False),
    Suite(
        CreditGrades.key,
        "Table C.1: five-year spreads, from a transcription",
        partial(_barrier_firms, CreditGrades.key, published=True),
    ),
    Suite(
        CreditGrades.key,
        "Default, spreads, hedges and a call",
        partial(_barrier_firms, CreditGrades.key, published=False),
        published=False,
    ),
    Suite(
        AT1P.key,
        "One firm, and Lehman's volatilities",
        partial(_barrier_firms, AT1P.key, published=False),
        published=False,
    ),
]
