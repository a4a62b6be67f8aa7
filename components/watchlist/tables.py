"""A watchlist's columns, and the files made of them."""

import io
from typing import NamedTuple

from components.kit.spreadsheets import Workbook, write_csv
from pricing.analysis.screening import Screen
from pricing.market.settings import Shock
from pricing.models import MODELS
from pricing.quantities import Unit, tenor_name


class Column(NamedTuple):
    name: str
    header: str
    unit: Unit | None = None
    help: str = ""


def columns(result: Screen) -> list[Column]:
    """In the order of the screen: what decides comes first."""
    tenor, rate, bp = tenor_name(result.settings.horizon), Unit.PERCENT, Unit.BP
    every = [
        Column("name", "Firm"),
        Column("sector", "Sector"),
        Column("default_probability", f"{tenor} default, risk-neutral", rate),
        Column("shocked_default_probability", f"Shocked {tenor}, risk-neutral", rate),
        Column("real_world_default_probability", f"{tenor} default, real-world", rate),
        Column("rating", "Nearest rating", None, "From the real-world probability. It is no agency's rating."),
        Column("shocked_rating", "Shocked rating"),
        Column("spread", "Model spread", bp),
        Column("shocked_spread", "Shocked spread", bp),
        Column("market_spread", "Market spread", bp),
        Column("gap", "Gap", bp, "The model's spread less the market's. Above zero, the share is the more worried."),
        Column(
            "distance_to_default", "Distance to default", Unit.NUMBER, f"Risk-neutral standard deviations at {tenor}."
        ),
        Column("leverage", "Leverage", Unit.MULTIPLE, "Assets over equity."),
        Column("asset_vol", "Asset volatility", rate),
        Column("shocked_real_world_default_probability", f"Shocked {tenor}, real-world", rate),
        Column("assets", "Assets", Unit.MONEY),
        Column("equity", "Equity", Unit.MONEY),
        Column("debt", "Default point", Unit.MONEY),
        Column("equity_vol", "Equity volatility", rate),
        Column("price", "Share price", Unit.MONEY),
        Column("ticker", "Ticker"),
        Column("problem", "Why not solved"),
    ]
    return [column for column in every if column.name in result.table]


def assumptions(result: Screen) -> list[str]:
    settings, exact = result.settings, Unit.PERCENT.exact
    shocks = [
        f"{quantity.label.lower()} {quantity.unit.show(size, signed=True)}"
        for name, quantity in Shock.quantities.items()
        if (size := getattr(settings.shock, name))
    ]
    return [
        f"Model: {MODELS[settings.model].source}, over {tenor_name(settings.horizon)}, at a rate of "
        f"{exact(settings.rate)}. Real-world figures assume a risk premium of {exact(settings.risk_premium)}.",
        *[f"Shock: {', '.join(shocks)}."] * bool(shocks),
        "The model sees only the share and the debt. It understates the spreads of safe firms and overstates their "
        "ratings, so trust the order of the names more than the levels. It does not suit banks, whose "
        "liabilities are mostly deposits.",
    ]


def as_file(result: Screen, suffix: str) -> bytes:
    """A ".csv" has the library's names and decimals. An ".xlsx" has the screen's headers, and the notes."""
    if suffix == ".csv":
        write_csv(result.table, text := io.StringIO())
        return text.getvalue().encode()
    book = Workbook()
    book.sheet("Watchlist")
    book.column_table([(column.header, column.unit, result.table[column.name]) for column in columns(result)])
    book.sheet("Notes", 140)
    book.rows([line] for line in (*assumptions(result), *result.notes))
    return book.close()
