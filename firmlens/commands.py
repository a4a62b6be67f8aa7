"""What each command does with its arguments. The app and the report are slow to import, so they wait until needed."""

import gc
import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from components.kit.spreadsheets import csv_file, write_csv
from components.methods import backtest_items
from firmlens import server
from firmlens.arguments import check_not_an_input, decimal, print_notes, read_file, screen_settings
from firmlens.library import letterhead_if_any, open_minutes
from firmlens.settings import BEHIND_PROXY, Settings
from pricing import Case, InputError
from pricing.analysis import backtest as backtests
from pricing.analysis.review.comparison import compared
from pricing.intake.case_files import read_case
from pricing.market.case import EXAMPLES
from pricing.numerics import parallel
from pricing.quantities import listed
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
    from components.kit.printing import pdf
    from components.report import content, workbook

    case = _saved_or_example(arguments.case)
    unknown_sections = set(arguments.leave_out or ()) - content.SECTIONS.keys()
    if unknown_sections:
        raise InputError(f"There is no section {min(unknown_sections)}. Choose from {', '.join(content.SECTIONS)}.")
    review = case.review.replace(left_out=arguments.leave_out or case.review.left_out)
    if arguments.exposure:
        review = review.replace(exposure=decimal(arguments.exposure))
    if arguments.since:
        review = review.replace(earlier=open_minutes().standing(arguments.since))
    with parallel.every_core():
        case = compared(case.replace(review=review))
    if arguments.output.suffix.lower() == ".pdf":
        file_bytes = pdf.Document(content.report(case).paper, letterhead_if_any()).pdf()
    else:
        file_bytes = workbook.workbook(content.report(case, whole=True))
    arguments.output.write_bytes(file_bytes)


def _saved_or_example(name: str) -> Case:
    if Path(name).is_file():
        return Case.load(name)
    if name in EXAMPLES:
        return Case.example(name)
    raise InputError(f"{name} is neither a file nor an example. The examples are {', '.join(EXAMPLES)}.")


def read(arguments: Namespace) -> None:
    """Print a file's first table as CSV, and name any others among the notes."""
    if arguments.output:
        check_not_an_input(arguments.output, [arguments.file])
    quotes = read_file(arguments, arguments.kind)
    first_kind, *other_kinds = quotes.tables
    hints = [f"The file also holds {KINDS[kind].label}: see --kind {kind}." for kind in other_kinds]
    print_notes(quotes.notes + hints)
    if arguments.output:
        arguments.output.write_bytes(csv_file(quotes.tables[first_kind]))
    else:
        write_csv(quotes.tables[first_kind], sys.stdout)


def case(arguments: Namespace) -> None:
    """Build a case from quote files, and save it."""
    check_not_an_input(arguments.output, arguments.files)
    built = read_case(arguments.files, arguments.issuer, arguments.date, dict(arguments.given))
    built.case.save(arguments.output)
    assumptions = [sentence for sentence in built.case.assumptions() if sentence not in built.notes]
    confirmation = f"Saved {built.case.issuer} on {built.case.date} as {arguments.output}."
    print_notes([*built.notes, *assumptions, confirmation])


def backtest(arguments: Namespace) -> None:
    """Test each measure on a panel, and print the summary as CSV or write the results to a file."""
    if arguments.output:
        check_not_an_input(arguments.output, [arguments.file])
    quotes = read_file(arguments, "firms")
    result = backtests.backtest(
        quotes.tables["firms"],
        screen_settings(arguments),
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
    print_notes(result.notes)
