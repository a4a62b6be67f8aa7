"""A watchlist: each firm's assets and default risk, from its equity, its volatility and its debt."""

from dataclasses import replace
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pricing.analysis.review.ratings import nearest_rating
from pricing.analysis.screening.batches import BATCHES, Batch
from pricing.analysis.screening.inputs import prepared
from pricing.analysis.screening.settings import Settings
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.market_data import ASSUMED_SHARE_PRICE
from pricing.market.settings import Shock
from pricing.models import model_class
from pricing.quantities import Array, Unit, counted

EXAMPLE = files("pricing.market") / "examples" / "fictional-firms.csv"
_CHUNK = 10_000  # firms solved at a time, which bounds the memory
_MATCH = 1e-7  # a solution must give back its equity and volatility this closely
_RISKS = ("default_probability", "real_world_default_probability", "spread")
_SOLVED = ("assets", "asset_vol", "distance_to_default", *_RISKS)


class Screen(NamedTuple):
    table: pd.DataFrame
    """A row a firm, in the order given. One with a `problem` has no results."""
    notes: list[str]
    settings: Settings

    @property
    def shocked(self) -> bool:
        return self.settings.shock != Shock()


def _risks(firms: Batch, settings: Settings, rate: float) -> list[Array]:
    returns = (rate, min(rate + settings.risk_premium, 1))
    return [*(firms.probability(settings.horizon, each) for each in returns), firms.spread()]


def _solved(equity: Array, vol: Array, settings: Settings) -> Array:
    """A row of `_SOLVED` for each firm, then its `_RISKS` after the shock. NaN where there is no solution."""
    shock, rate = settings.shock, settings.rate
    try:
        firms = BATCHES[settings.model].solve(equity, vol, settings.horizon, rate)
        matched = np.isclose(firms.share(), (equity, vol), rtol=_MATCH, atol=0).all(axis=0)
        before = after = _risks(firms, settings, rate)
        if shock != Shock():
            target = equity * (1 + shock.share) / (1 + shock.debt)
            moved = firms.moved(target, firms.asset_vol * (1 + shock.vol), rate + shock.rate)
            matched &= np.isclose(moved.share()[0], target, rtol=_MATCH, atol=0)
            after = _risks(moved, settings, rate + shock.rate)
        rows = np.transpose([firms.assets, firms.asset_vol, firms.distance(), *before, *after])
        return np.where(np.expand_dims(matched & np.isfinite(rows).all(axis=1), 1), rows, np.nan)
    except InputError:  # one firm's failure: halve until it stands alone
        if (half := equity.size // 2) == 0:
            return np.full((1, len(_SOLVED) + len(_RISKS)), np.nan)
        return np.vstack([_solved(equity[part], vol[part], settings) for part in (slice(half), slice(half, None))])


def _ratings(chances: "pd.Series[float]", horizon: float) -> "pd.Series[str]":
    ratings = nearest_rating([horizon], chances.fillna(0).to_numpy()[:, None])
    return pd.Series(ratings, index=chances.index, dtype="str").where(chances.notna())


def screen(firms: pd.DataFrame, settings: Settings, history: pd.DataFrame | None = None) -> Screen:
    """`firms` and `history` are tables from `read_quotes`. The shock has the meaning that it has in a stress test."""
    rate = model_class(settings.model).parameter("rate")
    rate.check(settings.rate)
    replace(rate, label="The rate after the shock").check(settings.rate + settings.shock.rate)
    notes: list[str] = []
    given = prepared(firms, history, settings, notes)
    equity, vol, debt = (given[name].to_numpy() for name in ("equity", "equity_vol", "debt"))
    usable, names = (given["problem"] == "").to_numpy(), [*_SOLVED, *(f"shocked_{name}" for name in _RISKS)]
    rows, indebted = np.full((len(given), len(names)), np.nan), np.flatnonzero(usable & (debt > 0))
    with np.errstate(all="ignore"):
        for part in np.split(indebted, range(_CHUNK, indebted.size, _CHUNK)) if indebted.size else ():
            rows[part] = _solved(equity[part] / debt[part], vol[part], settings)
            rows[part, 0] *= debt[part]
    free = usable & (debt == 0)
    rows[free, :2], rows[free, 3:] = np.column_stack([equity, vol])[free], 0.0
    found = pd.DataFrame(rows, columns=names, index=given.index)
    found.insert(2, "leverage", found["assets"] / equity)
    shocked = found[names[-len(_RISKS) :]].assign(
        shocked_rating=_ratings(found["shocked_real_world_default_probability"], settings.horizon)
    )
    found = found.drop(columns=names[-len(_RISKS) :]).assign(
        market_spread=given["spread"],
        gap=found["spread"] - given["spread"],
        rating=_ratings(found["real_world_default_probability"], settings.horizon),
    )
    problem = given["problem"].mask(usable & found["assets"].isna(), "No firm matches this equity and volatility.")
    if (failed := problem != "").any():
        first = f"“{given['name'][failed].iloc[0]}”: {problem[failed].iloc[0]}"
        notes.insert(
            0,
            f"{counted(int(failed.sum()), 'firms')} could not be solved, and each keeps its row with the "
            f"reason. {first}",
        )
    inputs = given[["name", "ticker", "sector", "price", "equity", "equity_vol", "debt"]]
    table = pd.concat([inputs, found, *[shocked] * (settings.shock != Shock())], axis=1)
    return Screen(table.assign(problem=problem.astype("str")), notes, settings)


def firm_as_case(result: Screen, row: int, source: str) -> Case:
    """One firm, with the screen's solution as its parameters in the explorer."""
    firm, settings = result.table.iloc[row], result.settings
    if firm["problem"]:
        raise InputError(f"“{firm['name']}” has no solution. {firm['problem']}")
    priced = bool(firm["price"] > 0)
    price = float(firm["price"]) if priced else ASSUMED_SHARE_PRICE
    count = float(firm["equity"]) / price
    solved = {name: float(firm[name]) / count for name in ("assets", "debt")} | {"asset_vol": float(firm["asset_vol"])}
    assumed = f"a flat rate of {Unit.PERCENT.exact(settings.rate)}" + f" and a share price of {price:g}" * (not priced)
    texts: dict[str, Any] = {
        field: firm[name][:most]
        for field, name, most in (("issuer", "name", 120), ("ticker", "ticker", 60))
        if pd.notna(firm[name])
    }
    quotes = [{"tenor": settings.horizon, "spread": float(firm["market_spread"])}]
    values = solved | {"rate": settings.rate} | BATCHES[settings.model].held(settings.horizon)
    return Case.from_dict(
        texts
        | {
            "source": f"{source} Assumed: today's date, {assumed}.",
            "share_price": price if priced else None,
            "share_count": count if priced else None,
            "debt": float(firm["debt"]),
            "equity_vol": float(firm["equity_vol"]),
            "rates": [{"tenor": settings.horizon, "rate": settings.rate}],
            "cds": quotes if pd.notna(firm["market_spread"]) else [],
            "parameters": {settings.model: values} if firm["debt"] else {},
        }
    )
