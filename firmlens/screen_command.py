"""What `firmlens screen` does: a table of firms to its results, and a book to its losses and its report."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from components.watchlist import change_items, tables
from components.watchlist.book_report import BookReport
from components.watchlist.listing import Choices, Listing, as_upload, title_of
from firmlens.arguments import check_not_an_input, decimal, given_quantities, print_notes, read_file, screen_settings
from firmlens.library import letterhead_if_any, local_author, open_lists
from pricing import InputError, read_quotes
from pricing.analysis.book import Book
from pricing.analysis.book.settings import SOURCES, BookSettings, Limits
from pricing.analysis.screening.inputs import price_histories


def screen(arguments: Namespace) -> None:
    """Review a table of firms, and write the results to a file. A book's totals are printed with the notes."""
    check_not_an_input(arguments.output, [arguments.file, *arguments.prices])
    choices = _choices(arguments)
    listing = _listing(arguments)
    book = listing.book(choices)
    suffix = arguments.output.suffix.lower()
    report = BookReport.of(listing, choices, book) if book.positions or suffix == ".pdf" else None
    if suffix == ".csv":
        content = tables.as_csv(book)
    elif report is None:
        content = tables.as_workbook(book)
    else:
        content = report.pdf(letterhead_if_any()) if suffix == ".pdf" else report.workbook()
    arguments.output.write_bytes(content)
    print_notes([*book.screen.notes, *book.reading_notes, *tables.assumptions(book.screen)])
    print_notes([*book.notes, *change_items.findings(book)])
    if report:
        print_notes([f"One-year probabilities: {SOURCES[book.probabilities.source].lower()}."])
        print_notes([f"{label}: {figure}" for label, figure in report.figures().rows])
    if arguments.save_as is not None:
        _save(book, choices, arguments)


def _choices(arguments: Namespace) -> Choices:
    limits = {name: decimal(text) for name, text in arguments.limit}
    unknown_limits = limits.keys() - Limits.quantities.keys()
    if unknown_limits:
        raise InputError(f"There is no limit {min(unknown_limits)}. Choose from {', '.join(Limits.quantities)}.")
    return Choices(
        settings=screen_settings(arguments),
        book=BookSettings.from_dict(given_quantities(arguments, BookSettings) | {"limits": limits}),
        library=arguments.library or "none",
    ).replace(earlier=arguments.compare_with)


def _listing(arguments: Namespace) -> Listing:
    quotes = read_file(arguments, "firms")
    price_tables = ((path, read_quotes(path, "history").tables["history"]) for path in arguments.prices)
    name = Path(arguments.file).name
    return Listing(
        title=arguments.save_as or title_of(name),
        origin=f"From the watchlist “{name}”.",
        firms=quotes.tables["firms"],
        history=price_histories(price_tables),
        notes=quotes.notes,
    )


def _save(book: Book, choices: Choices, arguments: Namespace) -> None:
    """Keep the list in the library as the page would, so that the page can open it."""
    firms, *prices = [
        as_upload(Path(path).name, Path(path).read_bytes()) for path in (arguments.file, *arguments.prices)
    ]
    saved_choices = choices.to_dict() | {"file": firms["at"], "overrides": _overrides(arguments)}
    source = {"firms": [firms], "prices": prices, "choices": saved_choices}
    saved = open_lists().save(book.snapshot(arguments.save_as), source, author=local_author())
    print(saved.id)


def _overrides(arguments: Namespace) -> dict[str, Any]:
    """Put the options that correct the reading of the file under the names of the page's controls."""
    overrides = {"sheet": arguments.sheet, "encoding": arguments.encoding}
    if arguments.header_row is not None:
        overrides["header"] = str(arguments.header_row)
    if arguments.day_first is not None:
        overrides["order"] = "day" if arguments.day_first else "month"
    for control in ("column", "unit", "given"):
        overrides |= {f"{control} {name}": value for name, value in getattr(arguments, control)}
    return {control: value for control, value in overrides.items() if value is not None}
