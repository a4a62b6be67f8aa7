"""A watchlist's columns, and the files made of them."""

from typing import NamedTuple

from components.kit.spreadsheets import Workbook, csv_file
from pricing.analysis import default_rates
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
    signed: bool = False


def columns(result: Screen) -> list[Column]:
    """List the columns that the result has, in the order of the screen: what decides comes first."""
    tenor = tenor_name(result.settings.horizon)
    rating_help = "Give or take one letter. It is no agency's rating."
    real_world_help = "The rate at which similar US firms went bankrupt."
    if result.settings.risk_premium is not None:
        real_world_help = "The model's, at your risk premium."
    change_help = "The change in the rate at which similar US firms went bankrupt."
    gap_help = "The model's spread less the market's. Above zero, the share is the more worried."
    distance_help = f"Risk-neutral standard deviations at {tenor}."
    possible = [
        Column("name", "Firm"),
        Column("sector", "Sector"),
        Column("default_probability", f"{tenor} default, risk-neutral", Unit.PERCENT),
        Column("shocked_default_probability", f"Shocked {tenor}, risk-neutral", Unit.PERCENT),
        Column("real_world_default_probability", f"{tenor} default, real-world", Unit.PERCENT, real_world_help),
        Column("default_change_month", "Real-world, change in a month", Unit.PERCENT_POINTS, change_help, signed=True),
        Column("default_change_quarter", "Real-world, in a quarter", Unit.PERCENT_POINTS, change_help, signed=True),
        Column("rating", "Implied rating", help=rating_help),
        Column("cds_rating", "Rating from CDS", help=rating_help),
        Column("shocked_rating", "Shocked rating"),
        Column("spread", "Model spread", Unit.BP),
        Column("shocked_spread", "Shocked spread", Unit.BP),
        Column("market_spread", "Market spread", Unit.BP),
        Column("gap", "Gap", Unit.BP, gap_help, signed=True),
        Column("share_change_month", "Share, in a month", Unit.PERCENT, signed=True),
        Column("share_change_quarter", "Share, in a quarter", Unit.PERCENT, signed=True),
        Column("model_real_world_default_probability", f"{tenor} real-world, by the model", Unit.PERCENT),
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
    sentences = [f"Model: {MODELS[settings.model].source}, over {tenor_name(settings.horizon)}, at a rate of {rate}."]
    sentences += _real_world_sentences(result)
    if settings.model != "merton":
        sentences.append("Where this model would make a firm safer for having more debt, the worse figure is kept.")
    moves = _shock_moves(settings.shock)
    if moves:
        sentences.append(f"Shock: {', '.join(moves)}.")
    sentences.append("The model sees only the share and the debt, and understates the spreads of safe firms.")
    return sentences


def _real_world_sentences(result: Screen) -> list[str]:
    premium = result.settings.risk_premium
    if premium is not None:
        return [
            f"Real-world figures assume a risk premium of {Unit.PERCENT.exact(premium)}, and each rating is the "
            "nearest of Moody's default rates. Tested on real firms, that overstates ratings and can make more debt "
            "look safer."
        ]
    rating = "A rating is the letter that S&P gave to similar firms, give or take one."
    if result.table["equity"].median() > default_rates.LEAST_IN_DOLLARS:
        rating += " It takes the equity values to be in US dollars."
    return [
        "A real-world probability is the rate at which similar US firms went bankrupt from 1980 to 2015, whichever "
        "model is chosen. It cannot pass 18% in a year or 25% in five. The model's own stands beside it, with a price "
        f"of risk of {default_rates.RISK_PRICE}.",
        rating,
        default_rates.NOT_FOR_FINANCIALS,
    ]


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
