"""A watchlist: each firm's assets and default risk, from its equity, its volatility and its debt."""

from dataclasses import replace
from importlib.resources import files
from typing import NamedTuple

import pandas as pd

from pricing.analysis.screening.batches import BATCHES
from pricing.analysis.screening.history import real_world
from pricing.analysis.screening.inputs import NO_SHARE_DATA, prepared
from pricing.analysis.screening.moves import moves
from pricing.analysis.screening.settings import Settings
from pricing.analysis.screening.solving import solve_firms
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.market_data import ASSUMED_SHARE_PRICE
from pricing.models import model_class
from pricing.quantities import Unit, counted

EXAMPLE = files("pricing.market") / "examples" / "fictional-firms.csv"

_INPUTS = ["name", "ticker", "sector", "price", "equity", "equity_vol", "debt"]
_RISKS = ["default_probability", "real_world_default_probability", "spread"]
_LONGEST_ISSUER = 120  # characters that a case accepts
_LONGEST_TICKER = 60


class Screen(NamedTuple):
    """A screened list of firms, with what was assumed of them."""

    table: pd.DataFrame
    """A row a firm, in the order given. One with a `problem` has no results."""
    notes: list[str]
    settings: Settings
    inputs: pd.DataFrame
    """The same firms as they went into the models."""

    @property
    def shocked(self) -> bool:
        """Whether the table also has each firm's results after a shock."""
        return self.settings.has_shock

    @property
    def has_solutions(self) -> bool:
        """Whether any firm was solved."""
        return bool(self.table["assets"].notna().any())


def screen(firms: pd.DataFrame, settings: Settings, history: pd.DataFrame | None = None) -> Screen:
    """Solve each firm for its assets and their volatility, and give its default probability, spread and rating.

    Args:
        firms: A "firms" table from `read_quotes`, with each firm's equity and debt in one unit.
        settings: What is assumed of every firm. Its shock has the meaning that it has in a stress test.
        history: A "history" table from `read_quotes`, for the firms that have no equity volatility.

    Returns:
        A `Screen`, with rates, volatilities and spreads as decimals. A firm that cannot be solved keeps its row,
        with the reason in `problem`.
    """
    _check_rates(settings)
    inputs = prepared(firms, history, settings)
    given = inputs.table
    solved = solve_firms(given, settings)

    historical = real_world(given, solved, settings)
    results = pd.concat([solved, historical.table], axis="columns")

    table = given[_INPUTS].assign(
        assets=solved["assets"],
        asset_vol=solved["asset_vol"],
        leverage=solved["assets"] / given["equity"],
        distance_to_default=solved["distance_to_default"],
        **results[_RISKS],
        market_spread=given["spread"],
        gap=solved["spread"] - given["spread"],
        rating=results["rating"],
    )
    if settings.has_shock:
        table = table.assign(**results[[f"shocked_{name}" for name in (*_RISKS, "rating")]])
    has_no_solution = (given["problem"] == "") & solved["assets"].isna()
    problems = given["problem"].mask(has_no_solution, "No firm matches this equity and volatility.")
    table = table.assign(problem=problems.astype("str"))

    # Later columns come after `problem`, so that each of the others keeps its place in a file.
    table = table.assign(**results[["model_real_world_default_probability", "cds_rating"]])
    if history is not None:
        table = table.join(moves(given[solved["assets"].notna()], history, settings))
    return Screen(table, _failure_notes(table) + inputs.notes + historical.notes, settings, given)


def _check_rates(settings: Settings) -> None:
    """Refuse a rate that the model does not accept, before the shock or after it."""
    rate = model_class(settings.model).parameter("rate")
    rate.check(settings.rate)
    for sector in ("", *settings.sector_shocks):
        replace(rate, label="The rate after the shock").check(settings.rate + settings.shock_of(sector).rate)


def _failure_notes(table: pd.DataFrame) -> list[str]:
    """Count the firms that could not be solved, and give the first one's reason."""
    failed = table[~table["problem"].isin(["", NO_SHARE_DATA])]
    if failed.empty:
        return []
    first = failed.iloc[0]
    return [
        f"{counted(len(failed), 'firms')} could not be solved, and each keeps its row with the reason. "
        f"“{first['name']}”: {first['problem']}"
    ]


def firm_as_case(result: Screen, row: int, source: str) -> Case:
    """Open the firm in one row as a case, with the screen's solution as its parameters in the explorer."""
    firm = result.table.iloc[row]
    settings = result.settings
    if firm["problem"]:
        raise InputError(f"“{firm['name']}” has no solution. {firm['problem']}")
    is_priced = bool(firm["price"] > 0)
    price = float(firm["price"]) if is_priced else ASSUMED_SHARE_PRICE
    share_count = float(firm["equity"]) / price

    assumed = f"a flat rate of {Unit.PERCENT.exact(settings.rate)}"
    if not is_priced:
        assumed += f" and a share price of {price:g}"
    fields: dict[str, object] = {
        "source": f"{source} Assumed: today's date, {assumed}.",
        "share_price": price if is_priced else None,
        "share_count": share_count if is_priced else None,
        "debt": float(firm["debt"]),
        "equity_vol": float(firm["equity_vol"]),
        "rates": [{"tenor": settings.horizon, "rate": settings.rate}],
        "cds": [],
        "parameters": {},
    }
    if pd.notna(firm["name"]):
        fields["issuer"] = firm["name"][:_LONGEST_ISSUER]
    if pd.notna(firm["ticker"]):
        fields["ticker"] = firm["ticker"][:_LONGEST_TICKER]
    if pd.notna(firm["market_spread"]):
        fields["cds"] = [{"tenor": settings.horizon, "spread": float(firm["market_spread"])}]
    if firm["debt"]:
        fields["parameters"] = {settings.model: _parameters_per_share(firm, share_count, settings)}
    return Case.from_dict(fields)


def _parameters_per_share(firm: pd.Series, share_count: float, settings: Settings) -> dict[str, float]:
    return {
        "assets": float(firm["assets"]) / share_count,
        "debt": float(firm["debt"]) / share_count,
        "asset_vol": float(firm["asset_vol"]),
        "rate": settings.rate,
        **BATCHES[settings.model].held(settings.horizon, settings.rate),
    }
