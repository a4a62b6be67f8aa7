"""A watchlist's columns, and the files made of them."""

from typing import NamedTuple

from components.kit.spreadsheets import Workbook, csv_file
from pricing.analysis.screening import Screen
from pricing.market.settings import Shock
from pricing.models import MODELS
from pricing.quantities import Unit, tenor_name

_NOTES_WIDTH = 140  # letters


class Column(NamedTuple):
    """A column of a screen's table, as the grid and the workbook show it. One without a unit holds text."""

    name: str
    header: str
    unit: Unit | None = None
    help: str = ""


def columns(result: Screen) -> list[Column]:
    """List the columns that the result has, in the order of the screen: what decides comes first."""
    tenor = tenor_name(result.settings.horizon)
    rating_help = "From the real-world probability. It is no agency's rating."
    gap_help = "The model's spread less the market's. Above zero, the share is the more worried."
    distance_help = f"Risk-neutral standard deviations at {tenor}."
    possible = [
        Column("name", "Firm"),
        Column("sector", "Sector"),
        Column("default_probability", f"{tenor} default, risk-neutral", Unit.PERCENT),
        Column("shocked_default_probability", f"Shocked {tenor}, risk-neutral", Unit.PERCENT),
        Column("real_world_default_probability", f"{tenor} default, real-world", Unit.PERCENT),
        Column("rating", "Nearest rating", help=rating_help),
        Column("shocked_rating", "Shocked rating"),
        Column("spread", "Model spread", Unit.BP),
        Column("shocked_spread", "Shocked spread", Unit.BP),
        Column("market_spread", "Market spread", Unit.BP),
        Column("gap", "Gap", Unit.BP, gap_help),
        Column("distance_to_default", "Distance to default", Unit.NUMBER, distance_help),
        Column("leverage", "Leverage", Unit.MULTIPLE, "Assets over equity."),
        Column("asset_vol", "Asset volatility", Unit.PERCENT),
        Column("shocked_real_world_default_probability", f"Shocked {tenor}, real-world", Unit.PERCENT),
        Column("assets", "Assets", Unit.MONEY),
        Column("equity", "Equity", Unit.MONEY),
        Column("debt", "Default point", Unit.MONEY),
        Column("equity_vol", "Equity volatility", Unit.PERCENT),
        Column("price", "Share price", Unit.MONEY),
        Column("ticker", "Ticker"),
        Column("problem", "Why not solved"),
    ]
    return [column for column in possible if column.name in result.table]


def assumptions(result: Screen) -> list[str]:
    """State the model, the rates and any shock behind the result, and what the model cannot see."""
    settings = result.settings
    rate = Unit.PERCENT.exact(settings.rate)
    risk_premium = Unit.PERCENT.exact(settings.risk_premium)
    sentences = [
        f"Model: {MODELS[settings.model].source}, over {tenor_name(settings.horizon)}, at a rate of {rate}. "
        f"Real-world figures assume a risk premium of {risk_premium}."
    ]
    moves = _shock_moves(settings.shock)
    if moves:
        sentences.append(f"Shock: {', '.join(moves)}.")
    sentences.append(
        "The model sees only the share and the debt. It understates the spreads of safe firms and overstates their "
        "ratings, so trust the order of the names more than the levels. It does not suit banks, whose "
        "liabilities are mostly deposits."
    )
    return sentences


def _shock_moves(shock: Shock) -> list[str]:
    moves = []
    for name, quantity in Shock.quantities.items():
        size = getattr(shock, name)
        if size:
            moves.append(f"{quantity.label.lower()} {quantity.unit.show(size, signed=True)}")
    return moves


def as_file(result: Screen, suffix: str) -> bytes:
    """Write every firm to a file.

    A ".csv" has the library's names and decimals. An ".xlsx" has the screen's headers, and the notes.
    """
    if suffix == ".csv":
        return csv_file(result.table)
    book = Workbook()
    book.sheet("Watchlist")
    book.column_table([(column.header, column.unit, result.table[column.name]) for column in columns(result)])
    book.sheet("Notes", _NOTES_WIDTH)
    book.rows([line] for line in (*assumptions(result), *result.notes))
    return book.close()
