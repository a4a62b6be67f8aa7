"""A watchlist's columns, and the files made of them."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from components.kit.printing.paper import Section
from components.kit.printing.sheets import write_items
from components.kit.shocks import spoken_moves
from components.kit.spreadsheets import Workbook, csv_file
from pricing.analysis import default_rates
from pricing.analysis.book import Book
from pricing.analysis.screening import Screen
from pricing.analysis.screening.settings import Settings
from pricing.market.settings import Shock
from pricing.models import MODELS
from pricing.quantities import Unit, listed, tenor_name

_NOTES_WIDTH = 140  # letters


class Column(NamedTuple):
    """A column of a screen's table, as the grid and the workbook show it. One without a unit holds text."""

    name: str
    header: str
    unit: Unit | None = None
    help: str = ""
    signed: bool = False


class Results(NamedTuple):
    """Some or all of a book's rows, with the columns that describe them."""

    table: pd.DataFrame
    """The user's own columns are named by their places, as a grid cannot take every title for a name."""
    columns: list[Column]


_PROBABILITY_HELP = "The probability that the book's losses rest on."
_BOOK_COLUMNS = [
    Column("breaches", "Over the limit on"),
    Column("exposure", "Exposure", Unit.MONEY),
    Column("one_year_probability", "1Y default, in the book", Unit.PERCENT, _PROBABILITY_HELP),
    Column("probability_change", "1Y default, change", Unit.PERCENT_POINTS, "Since the earlier list.", signed=True),
    Column("expected_loss", "Expected loss in a year", Unit.MONEY),
    Column("shortfall_contribution", "Part of the shortfall", Unit.MONEY, "These add up to the book's."),
    Column("lgd", "Loss given default", Unit.PERCENT),
    Column("risk_weight", "IRB risk weight", Unit.PERCENT, "Basel's, as an illustration."),
    Column("probability_source", "1Y default from"),
    Column("shocked_one_year_probability", "Shocked 1Y, in the book", Unit.PERCENT),
    Column("shocked_expected_loss", "Shocked expected loss", Unit.MONEY),
    Column("shocked_shortfall_contribution", "Shocked part of the shortfall", Unit.MONEY),
    Column("assessed_probability", "5Y default, as assessed", Unit.PERCENT, "The headline of the library's case."),
    Column("assessed_from", "Assessed from"),
    Column("assessed_on", "Assessed on"),
    Column("earlier_one_year_probability", "1Y default, earlier", Unit.PERCENT),
    Column("earlier_rating", "Earlier rating"),
    Column("earlier_exposure", "Earlier exposure", Unit.MONEY),
]


def _table(book: Book) -> pd.DataFrame:
    """Give the book's table, or only the screen's if nothing makes the list a book."""
    has_exposures = book.table["exposure"].notna().any()
    has_book_columns = any(name in book.table for name in ("breaches", "probability_change", "assessed_on"))
    is_plain = not (has_exposures or has_book_columns or book.settings.probabilities) and book.screen.has_solutions
    return book.screen.table if is_plain else book.table


def results(book: Book) -> Results:
    """Give every row, with the screen's columns, then the book's, then the user's own."""
    own = book.own_columns
    places = [f"own_{place}" for place in range(own.shape[1])]
    table = _table(book).join(own.set_axis(places, axis="columns"))
    own_columns = [
        Column(place, title, Unit.NUMBER if pd.api.types.is_numeric_dtype(own[title]) else None)
        for place, title in zip(places, own.columns, strict=True)
    ]
    possible = [*_screen_columns(book.screen), *_BOOK_COLUMNS, *own_columns]
    return Results(table, [column for column in possible if column.name in table])


def _screen_columns(result: Screen) -> list[Column]:
    """List the columns that a screen may have. What decides comes first."""
    tenor = tenor_name(result.settings.horizon)
    rating_help = "Give or take one letter. It is no agency's rating."
    real_world_help = "The rate at which similar US firms went bankrupt."
    if result.settings.risk_premium is not None:
        real_world_help = "The model's, at your risk premium."
    change_help = "The change in the rate at which similar US firms went bankrupt."
    gap_help = "The model's spread less the market's. Above zero, the share is the more worried."
    distance_help = f"Risk-neutral standard deviations at {tenor}."
    return [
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


def assumptions(result: Screen) -> list[str]:
    """State the model, the rates and any shock behind the result, and what the model cannot see."""
    settings = result.settings
    rate = Unit.PERCENT.exact(settings.rate)
    sentences = [f"Model: {MODELS[settings.model].source}, over {tenor_name(settings.horizon)}, at a rate of {rate}."]
    sentences += _real_world_sentences(result)
    if settings.model != "merton":
        sentences.append("Where this model would make a firm safer for having more debt, the worse figure is kept.")
    if settings.has_shock:
        sentences.append(f"Shock: {shock_in_words(settings)}.")
    sentences.append("The model sees only the share and the debt, and understates the spreads of safe firms.")
    sentences.append("Its risk-neutral figure for a safe firm can therefore lie below the real-world one.")
    return sentences


def _real_world_sentences(result: Screen) -> list[str]:
    premium = result.settings.risk_premium
    if premium is not None:
        return [
            f"Real-world figures assume a risk premium of {Unit.PERCENT.exact(premium)}, and each rating is the "
            "nearest of Moody's default rates. Tested on real firms, that overstates ratings and can make more debt "
            "look safer."
        ]
    rating = "A rating is the one that S&P gave to similar firms, written in Moody's letters and give or take one."
    if result.table["equity"].median() > default_rates.LEAST_IN_DOLLARS:
        rating += " It takes the equity values to be in US dollars."
    return [
        "A real-world probability is the rate at which similar US firms went bankrupt from 1980 to 2015, whichever "
        "model is chosen. It cannot pass 18% in a year or 25% in five. The model's own stands beside it, with a price "
        f"of risk of {default_rates.RISK_PRICE}.",
        rating,
        default_rates.NOT_FOR_FINANCIALS,
    ]


def shock_in_words(settings: Settings) -> str:
    """Describe the shock for all, and then each sector's own."""
    for_all = _moves(settings.shock, [name for name, size in settings.shock if size])
    parts = [for_all] if for_all else []
    for sector, own in settings.sector_shocks.items():
        parts.append(f"in {sector}, {_moves(settings.shock_of(sector), list(own))}")
    return "; ".join(parts)


def _moves(shock: Shock, names: list[str]) -> str:
    moves = spoken_moves(shock, names)
    return listed(moves) if moves else ""


def as_csv(book: Book, rows: pd.Index | None = None) -> bytes:
    """Write these rows, or all, with the library's names and decimals. The user's own columns come last."""
    table = _table(book).join(book.own_columns)
    return csv_file(table if rows is None else table.loc[rows])


def as_workbook(
    book: Book, rows: pd.Index | None = None, *, notes: Sequence[str] = (), sections: Sequence[Section] = ()
) -> bytes:
    """Write these rows, or all, under the screen's headers. A sheet for each section follows, and then the notes."""
    table, columns = results(book)
    if rows is not None:
        table = table.loc[rows]
    workbook = Workbook()
    workbook.sheet("Watchlist")
    workbook.column_table([(column.header, column.unit, table[column.name]) for column in columns])
    for section in sections:
        workbook.sheet(section.title)
        write_items(workbook, section.items)
    workbook.sheet("Notes", _NOTES_WIDTH)
    lines = [*assumptions(book.screen), *notes, *book.screen.notes, *book.reading_notes, *book.notes]
    workbook.rows([line] for line in lines)
    return workbook.close()
