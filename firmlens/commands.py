"""What each command does with its arguments. The app and the report are slow to import, so they wait until needed."""

import gc
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from components.kit.spreadsheets import csv_file, write_csv
from components.methods import backtest_items
from components.watchlist import tables
from firmlens import server
from firmlens.settings import BEHIND_PROXY, Settings
from pricing import Case, InputError, read_quotes
from pricing.analysis import backtest as backtests
from pricing.analysis import screening
from pricing.analysis.review.comparison import compared
from pricing.analysis.screening.inputs import price_histories
from pricing.analysis.screening.settings import SHOCKS
from pricing.intake.case_files import read_case
from pricing.market.case import EXAMPLES
from pricing.quantities import listed
from pricing.readers import Quotes, cells
from pricing.readers.schema import KINDS

if TYPE_CHECKING:
    from firmlens.application import Application


def _application() -> "Application":
    from firmlens.application import application

    return application()


def serve(arguments: Namespace) -> None:
    """Serve the dashboard until interrupted."""
    if arguments.workers < 1 or not 0 <= arguments.port <= 65535:
        raise InputError("--workers must be at least 1, and --port from 0 to 65535.")
    if arguments.behind_proxy:
        os.environ[BEHIND_PROXY] = "1"
    Settings.read().check_reach(arguments.host)
    gc.disable()  # importing makes no garbage worth the search, and what is frozen stays shared between the workers
    application = arguments.application or _application().server
    gc.freeze()
    gc.enable()
    try:
        server.serve(application, arguments.host, arguments.port, arguments.workers)
    except OSError as error:
        raise InputError(f"{str(error).rstrip('.')}. Choose another with --port or --host.") from None


def worker(_: Namespace) -> None:
    """Run the jobs that reach the broker, until interrupted."""
    if not Settings.read().broker_url:
        raise InputError("A worker needs FIRMLENS_BROKER_URL, such as redis://127.0.0.1:6379/0.")
    _application().manager.work()


def report(arguments: Namespace) -> None:
    """Fit every model to a case, and write its review as a PDF or a workbook."""
    from components.report import content, pdf, workbook

    case = _saved_or_example(arguments.case)
    unknown_sections = set(arguments.leave_out or ()) - content.SECTIONS.keys()
    if unknown_sections:
        raise InputError(f"There is no section {min(unknown_sections)}. Choose from {', '.join(content.SECTIONS)}.")
    review = case.review.replace(left_out=arguments.leave_out or case.review.left_out)
    case = compared(case.replace(review=review))
    if arguments.output.suffix.lower() == ".pdf":
        file_bytes = pdf.Document(content.report(case)).pdf()
    else:
        file_bytes = workbook.workbook(content.report(case, whole=True))
    arguments.output.write_bytes(file_bytes)


def _saved_or_example(name: str) -> Case:
    if Path(name).is_file():
        return Case.load(name)
    if name in EXAMPLES:
        return Case.example(name)
    raise InputError(f"{name} is neither a file nor an example. The examples are {', '.join(EXAMPLES)}.")


def _read_file(arguments: Namespace, kind: str | None) -> Quotes:
    return read_quotes(
        arguments.file,
        kind,
        columns=dict(arguments.column),
        units=dict(arguments.unit),
        given=dict(arguments.given),
        day_first=arguments.day_first,
        header_row=arguments.header_row,
        sheet=arguments.sheet,
        encoding=arguments.encoding,
    )


def _print_notes(notes: list[str]) -> None:
    sys.stderr.writelines(f"{note}\n" for note in notes)


def read(arguments: Namespace) -> None:
    """Print a file's first table as CSV, and name any others among the notes."""
    if arguments.output:
        _check_not_an_input(arguments.output, [arguments.file])
    quotes = _read_file(arguments, arguments.kind)
    first_kind, *other_kinds = quotes.tables
    hints = [f"The file also holds {KINDS[kind].label}: see --kind {kind}." for kind in other_kinds]
    _print_notes(quotes.notes + hints)
    if arguments.output:
        arguments.output.write_bytes(csv_file(quotes.tables[first_kind]))
    else:
        write_csv(quotes.tables[first_kind], sys.stdout)


def case(arguments: Namespace) -> None:
    """Build a case from quote files, and save it."""
    _check_not_an_input(arguments.output, arguments.files)
    built = read_case(arguments.files, arguments.issuer, arguments.date, dict(arguments.given))
    built.case.save(arguments.output)
    assumptions = [sentence for sentence in built.case.assumptions() if sentence not in built.notes]
    confirmation = f"Saved {built.case.issuer} on {built.case.date} as {arguments.output}."
    _print_notes([*built.notes, *assumptions, confirmation])


def _check_not_an_input(output: Path, inputs: Sequence[str]) -> None:
    if output.exists() and any(map(output.samefile, inputs)):
        raise InputError(f"{output} is one of the inputs. Choose another name for the output.")


def _decimal(text: str) -> float | str:
    """Read 0.04, 4% or 400bp as a decimal. Other text is left for the setting to refuse."""
    try:
        value, unit = cells.number(text)
    except ValueError:
        return text
    return value / cells.SCALES[unit] if unit else value


def _screen_settings(arguments: Namespace) -> screening.Settings:
    """Gather the settings that were given. The rest keep their defaults."""
    shocks = getattr(arguments, "shock", [])
    unknown_shocks = dict(shocks).keys() - SHOCKS
    if unknown_shocks:
        raise InputError(f"There is no shock {min(unknown_shocks)}. Choose from {', '.join(SHOCKS)}.")
    given: dict[str, object] = {}
    for name in screening.Settings.model_fields:
        text = getattr(arguments, name, None)
        if isinstance(text, str) and text:
            is_number = name in screening.Settings.quantities
            given[name] = _decimal(text) if is_number else text
    given["shock"] = {name: _decimal(text) for name, text in shocks}
    return screening.Settings.from_dict(given)


def screen(arguments: Namespace) -> None:
    """Solve a table of firms for their assets and default risk, and write the results to a file."""
    _check_not_an_input(arguments.output, [arguments.file, *arguments.prices])
    settings = _screen_settings(arguments)
    quotes = _read_file(arguments, "firms")
    price_tables = ((path, read_quotes(path, "history").tables["history"]) for path in arguments.prices)
    result = screening.screen(quotes.tables["firms"], settings, price_histories(price_tables))
    result.notes.extend(quotes.notes)
    arguments.output.write_bytes(tables.as_file(result, arguments.output.suffix.lower()))
    _print_notes([*result.notes, *tables.assumptions(result)])


def backtest(arguments: Namespace) -> None:
    """Test each measure on a panel, and print the summary as CSV or write the results to a file."""
    if arguments.output:
        _check_not_an_input(arguments.output, [arguments.file])
    quotes = _read_file(arguments, "firms")
    result = backtests.backtest(
        quotes.tables["firms"],
        _screen_settings(arguments),
        horizons=sorted(set(arguments.horizon or backtests.HORIZONS)),
        since=arguments.since,
        followed_to=arguments.followed_to,
        refit=arguments.refit,
    )
    result.notes.extend(quotes.notes)
    if result.coefficients is not None:
        values = [f"{row.coefficient} = {row.value:.3f}" for row in result.coefficients.itertuples()]
        result.notes.append(f"The refitted map has {listed(values)}.")
    if arguments.output:
        arguments.output.write_bytes(backtest_items.as_file(result, arguments.output.suffix.lower()))
    else:
        write_csv(result.summary, sys.stdout)
    _print_notes(result.notes)
