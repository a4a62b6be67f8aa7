"""Solving a table of firms in batches, so that one firm's failure stops no other."""

import numpy as np
import pandas as pd

from pricing.analysis.screening import worst_debt
from pricing.analysis.screening.batches import BATCHES, REAL_WORLD, RISK_NEUTRAL, Batch, ExcessReturn
from pricing.analysis.screening.scenario import shock_groups
from pricing.analysis.screening.settings import Settings
from pricing.errors import InputError
from pricing.market.settings import Shock
from pricing.quantities import Array

RISKS = ("default_probability", "model_real_world_default_probability", "spread")
SHOCKED_RISKS = tuple(f"shocked_{name}" for name in RISKS)
COLUMNS = ("assets", "asset_vol", "distance_to_default", *RISKS, *SHOCKED_RISKS)

_CHUNK = 10_000  # firms solved at a time, which bounds the memory
_MATCH = 1e-7  # a solution must give back its equity and volatility this closely


def solve_firms(firms: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Give `COLUMNS` for each firm of a prepared table. They are NaN where it has a problem or no solution."""
    parts = []
    for rows, shock in shock_groups(firms, settings):
        parts.append(_solve_under_one_shock(firms.loc[rows], settings.replace(shock=shock)))
    return pd.concat(parts).reindex(firms.index)


def _solve_under_one_shock(firms: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    equity = firms["equity"].to_numpy()
    equity_vol = firms["equity_vol"].to_numpy()
    debt = firms["debt"].to_numpy()
    is_usable = (firms["problem"] == "").to_numpy()

    rows = np.full((len(firms), len(COLUMNS)), np.nan)
    indebted = np.flatnonzero(is_usable & (debt > 0))
    with np.errstate(all="ignore"):
        for first in range(0, indebted.size, _CHUNK):
            chunk = indebted[first : first + _CHUNK]
            rows[chunk] = _solved_or_halved(equity[chunk] / debt[chunk], equity_vol[chunk], settings)
            rows[chunk, COLUMNS.index("assets")] *= debt[chunk]

    # A firm with no debt is its equity. It cannot default, so it has no distance to default.
    is_debt_free = is_usable & (debt == 0)
    rows[is_debt_free, COLUMNS.index("assets")] = equity[is_debt_free]
    rows[is_debt_free, COLUMNS.index("asset_vol")] = equity_vol[is_debt_free]
    for risk in (*RISKS, *SHOCKED_RISKS):
        rows[is_debt_free, COLUMNS.index(risk)] = 0.0
    return pd.DataFrame(rows, columns=list(COLUMNS), index=firms.index)


def _solved_or_halved(equity: Array, equity_vol: Array, settings: Settings) -> Array:
    """Solve a batch. If one firm makes it fail, halve it until that firm stands alone."""
    try:
        return _solved(equity, equity_vol, settings)
    except InputError:
        half = equity.size // 2
    if half == 0:
        return np.full((1, len(COLUMNS)), np.nan)
    first_half = _solved_or_halved(equity[:half], equity_vol[:half], settings)
    second_half = _solved_or_halved(equity[half:], equity_vol[half:], settings)
    return np.vstack([first_half, second_half])


def _solved(equity: Array, equity_vol: Array, settings: Settings) -> Array:
    """Give a row of `COLUMNS` for each firm, with money per unit of debt. It is NaN where there is no solution."""
    firms = BATCHES[settings.model].solve(equity, equity_vol, settings.horizon, settings.rate)
    model_equity, model_vol = firms.share()
    is_solved = _matches(model_equity, equity) & _matches(model_vol, equity_vol)
    risks = _risks(firms, settings)

    shock = settings.shock
    shocked_risks = risks
    if shock != Shock():
        shocked_equity = equity * (1 + shock.share) / (1 + shock.debt)
        shocked_rate = settings.rate + shock.rate
        shocked_firms = firms.moved(shocked_equity, firms.asset_vol * (1 + shock.vol), shocked_rate)
        model_equity, _ = shocked_firms.share()
        is_solved &= _matches(model_equity, shocked_equity)
        shocked_risks = _risks(shocked_firms, settings)

    rows = np.transpose([firms.assets, firms.asset_vol, firms.distance(), *risks, *shocked_risks])
    is_solved &= np.isfinite(rows).all(axis=1)
    return np.where(is_solved[:, None], rows, np.nan)


def _matches(values: Array, wanted: Array) -> np.ndarray:
    return np.isclose(values, wanted, rtol=_MATCH, atol=0)


def _risks(firms: Batch, settings: Settings) -> list[Array]:
    """Give each of `RISKS` for every firm."""
    risk_neutral = worst_debt.probability(firms, RISK_NEUTRAL)
    if settings.risk_premium is None:
        real_world = worst_debt.probability(firms, REAL_WORLD)
    else:
        real_world = firms.probability(ExcessReturn(premium=settings.risk_premium))
    return [risk_neutral, real_world, firms.spread()]
