"""What each command does with its arguments. The app and the report are slow to import, so they wait until needed."""

import gc
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from components.kit.spreadsheets import write_csv
from components.watchlist import tables
from firmlens import server
from firmlens.settings import BEHIND_PROXY, Settings
from pricing import Case, InputError, read_quotes
from pricing.analysis import screening
from pricing.analysis.review.comparison import compared
from pricing.analysis.screening.inputs import price_histories
from pricing.analysis.screening.settings import SHOCKS
from pricing.intake.case_files import read_case
from pricing.market.case import EXAMPLES
from pricing.readers import Quotes, cells
from pricing.readers.schema import KINDS

if TYPE_CHECKING:
    from firmlens.application import Application


def _application() -> "Application":
    from firmlens.application import application

    return application()


def serve(arguments: Namespace) -> None:
    if arguments.workers < 1 or not 0 <= arguments.port < 65536:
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
    if not Settings.read().broker_url:
        raise InputError("A worker needs FIRMLENS_BROKER_URL, such as redis://127.0.0.1:6379/0.")
    _application().manager.work()


def report(arguments: Namespace) -> None:
    from components.report import content, pdf, workbook

    if not (saved := Path(arguments.case).is_file()) and arguments.case not in EXAMPLES:
        raise InputError(f"{arguments.case} is neither a file nor an example. The examples are {', '.join(EXAMPLES)}.")
    case = Case.load(arguments.case) if saved else Case.example(arguments.case)
    if unknown := set(arguments.leave_out or ()) - content.SECTIONS.keys():
        raise InputError(f"There is no section {min(unknown)}. Choose from {', '.join(content.SECTIONS)}.")
    case = compared(case.replace(review=case.review.replace(left_out=arguments.leave_out or case.review.left_out)))
    if arguments.output.suffix.lower() == ".pdf":
        arguments.output.write_bytes(pdf.Document(content.report(case)).pdf())
    else:
        arguments.output.write_bytes(workbook.workbook(content.report(case, whole=True)))


def _quotes(arguments: Namespace, kind: str | None) -> Quotes:
    overrides: dict[str, Any] = {"columns": dict(arguments.column), "units": dict(arguments.unit)}
    return read_quotes(arguments.file, kind, **overrides, day_first=arguments.day_first, encoding=arguments.encoding)


def _tell(notes: list[str]) -> None:
    sys.stderr.writelines(f"{note}\n" for note in notes)


def read(arguments: Namespace) -> None:
    quotes = _quotes(arguments, arguments.kind)
    first, *others = quotes.tables
    _tell(quotes.notes + [f"The file also holds {KINDS[name].label}: see --kind {name}." for name in others])
    write_csv(quotes.tables[first], sys.stdout)


def case(arguments: Namespace) -> None:
    _check_not_an_input(arguments.output, arguments.files)
    built = read_case(arguments.files, arguments.issuer, arguments.date)
    built.case.save(arguments.output)
    assumptions = [sentence for sentence in built.case.assumptions() if sentence not in built.notes]
    _tell([*built.notes, *assumptions, f"Saved {built.case.issuer} on {built.case.date} as {arguments.output}."])


def _check_not_an_input(output: Path, inputs: Sequence[str]) -> None:
    if output.exists() and any(map(output.samefile, inputs)):
        raise InputError(f"{output} is one of the inputs. Choose another name for the output.")


def _decimal(text: str) -> float | str:
    """From 0.04, 4% or 400bp. Other text is left for the setting to refuse."""
    try:
        value, unit = cells.number(text)
    except ValueError:
        return text
    return value / cells.SCALES[unit] if unit else value


def screen(arguments: Namespace) -> None:
    _check_not_an_input(arguments.output, [arguments.file, *arguments.prices])
    if unknown := dict(arguments.shock).keys() - SHOCKS:
        raise InputError(f"There is no shock {min(unknown)}. Choose from {', '.join(SHOCKS)}.")
    given = {name: text for name in screening.Settings.model_fields if (text := getattr(arguments, name))}
    numbers = {name: _decimal(given[name]) for name in given.keys() & screening.Settings.quantities.keys()}
    shock = {name: _decimal(text) for name, text in arguments.shock}
    settings = screening.Settings.from_dict(given | numbers | {"shock": shock})
    quotes = _quotes(arguments, "firms")
    history = price_histories((path, read_quotes(path, "history").tables["history"]) for path in arguments.prices)
    result = screening.screen(quotes.tables["firms"], settings, history)
    result.notes.extend(quotes.notes)
    arguments.output.write_bytes(tables.as_file(result, arguments.output.suffix.lower()))
    _tell([*result.notes, *tables.assumptions(result)])
