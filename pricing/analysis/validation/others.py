"""Hurd and Yi's tables, and values from a second method for the models whose papers print none."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from pricing.analysis.validation.checks import Check, Suite, label, rows
from pricing.models import Borland, Carr, HurdYi, Leland, LelandToft, Merton
from pricing.models.equity.hurd_yi_methods import gram_charlier
from pricing.numerics.black import implied_vol


def hurd_yi_of(row: Any) -> HurdYi:
    return HurdYi.from_paper(
        a=row.a, b=row.b, c=row.c, p=row.p, spot=row.S0, rate=row.r, recovery=getattr(row, "R", 0.4)
    )


def _first_approximation(table: int) -> Iterator[Check]:
    for row in rows(f"hurd_yi_table{table}_implied_vols"):
        growth = np.exp(row.r * row.T)
        call = gram_charlier(hurd_yi_of(row), np.array([row.K]), row.T).calls[0] * growth
        vol = implied_vol(call - max(row.S0 * growth - row.K, 0), row.S0 * growth, row.K, row.T)
        yield Check(label(row, "implied_volatility", "T", "K"), row.published, vol, row.tolerance)


def _converged() -> Iterator[Check]:
    for row in (row for name in ("2_bonds", "4_long_bonds", "3_calls") for row in rows(f"hurd_yi_table{name}")):
        if row.method == "finite_difference":
            firm, text = hurd_yi_of(row), label(row, "call" if hasattr(row, "K") else "bond", "case", "T")
            ours, scale = (firm.call(row.K, row.T), row.S0) if hasattr(row, "K") else (firm.zero_coupon_bond(row.T), 1)
            yield Check(text, row.converged, ours, 1e-5 * scale)
    for row in (*rows("hurd_yi_table5_implied_vols"), *rows("hurd_yi_table6_implied_vols")):
        firm = hurd_yi_of(row)
        yield Check(
            label(row, "implied_volatility", "a", "T", "K"), row.converged, firm.implied_vol(row.K, row.T), 1e-4
        )
        yield Check(label(row, "call", "a", "T", "K"), row.converged_call, firm.call(row.K, row.T), 1e-5 * row.S0)


def _relative(row: Any, ours: dict[str, Any], tolerance: float) -> Iterator[Check]:
    for name, value in ours.items():
        yield Check(label(row, name, "case"), getattr(row, name), value, tolerance * abs(getattr(row, name)))


def _merton() -> Iterator[Check]:
    for row in rows("merton_computed"):
        firm = Merton(assets=row.A, debt=row.L, asset_vol=row.sigma, maturity=row.M, rate=row.r)
        ours = {"equity": firm.equity(), "debt": firm.debt_value(), "pd": firm.default_probability(row.M)}
        ours |= {"spread": firm.spread(), "equity_vol": firm.equity_vol()}
        for number, strike in enumerate((row.K1, row.K2), 1):
            ours |= {f"call{number}": firm.call(strike, row.T), f"vol{number}": firm.implied_vol(strike, row.T)}
        yield from _relative(row, ours, row.tolerance)


def _carr() -> Iterator[Check]:
    for row in rows("carr_computed"):
        knots, vols = (tuple(map(float, text.split(";"))) for text in (row.knots_z, row.knots_eta))
        firm = Carr(spot=row.S, maturity=row.M, rate=row.r, dividend_yield=row.q, knots=knots, knot_vols=vols)
        ours = {
            "z0": firm.distance(),
            "pd": firm.default_probability(row.M),
            "delta": firm.delta(),
            "gamma": firm.gamma(),
        }
        yield from _relative(row, ours | {"equity_vol": firm.equity_vol()}, row.tolerance)
        yield from _relative(
            row, {"call": firm.call(row.K, row.T), "implied_vol": firm.implied_vol(row.K, row.T)}, row.option_tolerance
        )


def borland_of(row: Any) -> Borland:
    return Borland(
        assets=row.A0, debt=row.D, maturity=row.T, rate=row.r, noise_scale=row.sigma, tail=row.q, elasticity=row.alpha
    )


def _borland() -> Iterator[Check]:
    for row in rows("borland_computed"):
        firm, inputs = borland_of(row), ("D", "T", "sigma", "q", "alpha")
        yield Check(label(row, "spread in bp", *inputs), row.mc_spread_bp, 1e4 * firm.spread(), row.tolerance)
        yield Check(
            label(row, "default probability", *inputs), row.mc_pd, firm.default_probability(row.T), row.pd_tolerance
        )


def _leland() -> Iterator[Check]:
    best = Leland(assets=100, rate=0.06, asset_vol=0.2, tax=0.35, bankruptcy_cost=0.5).optimal()
    assert best
    ours = {
        "Coupon": best.coupon,
        "Barrier": best.default_barrier(),
        "Debt": best.debt_value(),
        "Firm": best.firm_value(),
    }
    for (name, value), expected in zip(ours.items(), (6.5010, 52.8204, 96.2742, 128.4417), strict=True):
        yield Check(name, expected, value, 5e-5)


def _leland_toft() -> Iterator[Check]:
    firm = LelandToft(assets=100, coupon=3.15, debt=40, maturity=5, rate=0.075, payout=0.07, asset_vol=0.2)
    ours = {"Barrier": firm.default_barrier(), "Debt": firm.debt_value(), "Firm": firm.firm_value()}
    for (name, value), expected in zip(
        (ours | {"New bond": firm.new_bond_price()}).items(), (34.16479, 40.24455, 108.98397, 1.00529), strict=True
    ):
        yield Check(name, expected, value, 5e-6)


SUITES = [
    *(Suite(HurdYi.key, f"Table {n}: the first approximation", partial(_first_approximation, n)) for n in (5, 6)),
    Suite(HurdYi.key, "Tables 2 to 6, converged", _converged, published=False),
    Suite(Merton.key, "Claims, and Geske's options", _merton, published=False),
    Suite(Carr.key, "Twelve firms and their options", _carr, published=False),
    Suite(Borland.key, "Against a forward simulation", _borland, published=False),
    Suite(Leland.key, "The best leverage", _leland, published=False),
    Suite(LelandToft.key, "The claims on the firm", _leland_toft, published=False),
]
