"""Hurd and Yi's tables, and values from a second method for the models whose papers print none."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from pricing.analysis.validation.checks import Check, Suite, label, rows
from pricing.models import Borland, Carr, HurdYi, Leland, LelandToft, Merton
from pricing.models.equity.hurd_yi_methods import gram_charlier
from pricing.numerics.black import implied_vol

_PRICE_TOLERANCE = 1e-5  # of a bond's face value, or of the share price for a call
_VOL_TOLERANCE = 1e-4


def hurd_yi_of(row: Any) -> HurdYi:
    """Build the firm in a row of Hurd and Yi's tables. Its recovery is 40% where the table has none."""
    recovery = getattr(row, "R", 0.4)
    return HurdYi.from_paper(a=row.a, b=row.b, c=row.c, p=row.p, spot=row.S0, rate=row.r, recovery=recovery)


def _first_approximation(table: int) -> Iterator[Check]:
    """Check the implied volatilities that the paper prints, by its own Gram-Charlier method."""
    for row in rows(f"hurd_yi_table{table}_implied_vols"):
        growth = np.exp(row.r * row.T)
        forward = row.S0 * growth
        call = gram_charlier(hurd_yi_of(row), np.array([row.K]), row.T).calls[0]
        time_value = call * growth - max(forward - row.K, 0)
        vol = implied_vol(time_value, forward, row.K, row.T)
        yield Check(label(row, "implied_volatility", "T", "K"), row.published, vol, row.tolerance)


def _finite_difference_rows(table: str) -> list[Any]:
    return [row for row in rows(table) if row.method == "finite_difference"]


def _converged() -> Iterator[Check]:
    """Check the bonds, calls and implied volatilities of Hurd and Yi's tables against their converged values."""
    for row in _finite_difference_rows("hurd_yi_table2_bonds") + _finite_difference_rows("hurd_yi_table4_long_bonds"):
        bond = hurd_yi_of(row).zero_coupon_bond(row.T)
        yield Check(label(row, "bond", "case", "T"), row.converged, bond, _PRICE_TOLERANCE)
    for row in _finite_difference_rows("hurd_yi_table3_calls"):
        call = hurd_yi_of(row).call(row.K, row.T)
        yield Check(label(row, "call", "case", "T"), row.converged, call, _PRICE_TOLERANCE * row.S0)
    for row in rows("hurd_yi_table5_implied_vols") + rows("hurd_yi_table6_implied_vols"):
        firm = hurd_yi_of(row)
        vol = firm.implied_vol(row.K, row.T)
        yield Check(label(row, "implied_volatility", "a", "T", "K"), row.converged, vol, _VOL_TOLERANCE)
        call = firm.call(row.K, row.T)
        yield Check(label(row, "call", "a", "T", "K"), row.converged_call, call, _PRICE_TOLERANCE * row.S0)


def _relative(row: Any, ours: dict[str, float], tolerance: float) -> Iterator[Check]:
    """Check our figures against the row's columns of the same names, within a relative tolerance."""
    for column, value in ours.items():
        expected = getattr(row, column)
        yield Check(label(row, column, "case"), expected, value, tolerance * abs(expected))


def _merton() -> Iterator[Check]:
    for row in rows("merton_computed"):
        firm = Merton(assets=row.A, debt=row.L, asset_vol=row.sigma, maturity=row.M, rate=row.r)
        ours = {
            "equity": firm.equity(),
            "debt": firm.debt_value(),
            "pd": firm.default_probability(row.M),
            "spread": firm.spread(),
            "equity_vol": firm.equity_vol(),
            "call1": firm.call(row.K1, row.T),
            "vol1": firm.implied_vol(row.K1, row.T),
            "call2": firm.call(row.K2, row.T),
            "vol2": firm.implied_vol(row.K2, row.T),
        }
        yield from _relative(row, ours, row.tolerance)


def _numbers(cell: str) -> tuple[float, ...]:
    return tuple(float(number) for number in cell.split(";"))


def _carr() -> Iterator[Check]:
    for row in rows("carr_computed"):
        firm = Carr(
            spot=row.S,
            maturity=row.M,
            rate=row.r,
            dividend_yield=row.q,
            knots=_numbers(row.knots_z),
            knot_vols=_numbers(row.knots_eta),
        )
        firm_figures = {
            "z0": firm.distance(),
            "pd": firm.default_probability(row.M),
            "delta": firm.delta(),
            "gamma": firm.gamma(),
            "equity_vol": firm.equity_vol(),
        }
        yield from _relative(row, firm_figures, row.tolerance)
        option_figures = {"call": firm.call(row.K, row.T), "implied_vol": firm.implied_vol(row.K, row.T)}
        yield from _relative(row, option_figures, row.option_tolerance)


def borland_of(row: Any) -> Borland:
    """Build the firm in a row of the values computed for Borland's model."""
    return Borland(
        assets=row.A0, debt=row.D, maturity=row.T, rate=row.r, noise_scale=row.sigma, tail=row.q, elasticity=row.alpha
    )


def _borland() -> Iterator[Check]:
    inputs = ("D", "T", "sigma", "q", "alpha")
    for row in rows("borland_computed"):
        firm = borland_of(row)
        spread_bp = 1e4 * firm.spread()
        yield Check(label(row, "spread in bp", *inputs), row.mc_spread_bp, spread_bp, row.tolerance)
        probability = firm.default_probability(row.T)
        yield Check(label(row, "default probability", *inputs), row.mc_pd, probability, row.pd_tolerance)


def _leland() -> Iterator[Check]:
    firm = Leland(assets=100, rate=0.06, asset_vol=0.2, tax=0.35, bankruptcy_cost=0.5).optimal()
    assert firm
    tolerance = 5e-5
    yield Check("Coupon", 6.5010, firm.coupon, tolerance)
    yield Check("Barrier", 52.8204, firm.default_barrier(), tolerance)
    yield Check("Debt", 96.2742, firm.debt_value(), tolerance)
    yield Check("Firm", 128.4417, firm.firm_value(), tolerance)


def _leland_toft() -> Iterator[Check]:
    firm = LelandToft(assets=100, coupon=3.15, debt=40, maturity=5, rate=0.075, payout=0.07, asset_vol=0.2)
    tolerance = 5e-6
    yield Check("Barrier", 34.16479, firm.default_barrier(), tolerance)
    yield Check("Debt", 40.24455, firm.debt_value(), tolerance)
    yield Check("Firm", 108.98397, firm.firm_value(), tolerance)
    yield Check("New bond", 1.00529, firm.new_bond_price(), tolerance)


SUITES = [
    Suite(HurdYi.key, "Table 5: the first approximation", partial(_first_approximation, 5)),
    Suite(HurdYi.key, "Table 6: the first approximation", partial(_first_approximation, 6)),
    Suite(HurdYi.key, "Tables 2 to 6, converged", _converged, published=False),
    Suite(Merton.key, "Claims, and Geske's options", _merton, published=False),
    Suite(Carr.key, "Twelve firms and their options", _carr, published=False),
    Suite(Borland.key, "Against a forward simulation", _borland, published=False),
    Suite(Leland.key, "The best leverage", _leland, published=False),
    Suite(LelandToft.key, "The claims on the firm", _leland_toft, published=False),
]
