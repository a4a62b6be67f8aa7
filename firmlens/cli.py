"""The `firmlens` command's arguments."""

import argparse
import datetime as dt
import io
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from firmlens import commands, library_commands, screen_command
from pricing import InputError
from pricing.analysis.book.settings import SOURCES, BookSettings
from pricing.analysis.screening.batches import BATCHES
from pricing.analysis.screening.settings import DEFAULT_POINTS
from pricing.analysis.screening.settings import Settings as ScreenSettings
from pricing.market.case import EXAMPLES
from pricing.market.records import Record
from pricing.readers.hints import GIVEN
from pricing.readers.schema import KINDS

_Command = argparse.ArgumentParser
_Options = argparse._ActionsContainer


def _parser() -> argparse.ArgumentParser:
    """Build the parser. A command is carried out by its `run`, or else by the function of its name in `commands`."""
    parser = argparse.ArgumentParser(
        prog="firmlens", description="Credit models for one company's shares, options and CDS."
    )
    add_command = parser.add_subparsers(dest="command", required=True).add_parser
    _serve_arguments(add_command("serve", help="run the dashboard (the default)"))
    add_command("worker", help="run the jobs that reach FIRMLENS_BROKER_URL")
    _read_arguments(add_command("read", help="print a quote file's clean table as CSV, and its notes on stderr"))
    _case_arguments(add_command("case", help="build a case from quote files, with its notes on stderr"))
    _report_arguments(add_command("report", help="write a case's review as a PDF or a workbook"))
    _screen_arguments(add_command("screen", help="give the default risk of a table of firms, and a book's losses"))
    _backtest_arguments(add_command("backtest", help="test each measure on a panel of firms, dates and default dates"))
    _library_commands(add_command("library", help="save, list and export the cases in the library"))
    return parser


def _serve_arguments(command: _Command) -> None:
    command.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    command.add_argument("--port", type=int, default=8050, help="0 picks a free one (default: %(default)s)")
    command.add_argument("--workers", type=int, default=2, metavar="N", help="web processes (default: %(default)s)")
    command.add_argument("--behind-proxy", action="store_true", help="a proxy signs users in, so serve any address")


def _read_arguments(command: _Command) -> None:
    command.add_argument("file")
    command.add_argument("--kind", choices=KINDS, help="the table to print, where the file holds several")
    command.add_argument("-o", "--output", type=_output_path(".csv"), metavar="FILE.csv", help="write it for Excel")
    _add_reading_overrides(command)


def _case_arguments(command: _Command) -> None:
    command.add_argument("files", nargs="+", metavar="FILE")
    command.add_argument("--issuer", metavar="NAME", help="a ticker, a name or a part of one (default: the first)")
    command.add_argument("--date", metavar="DAY", help="such as 2024-04-08 (default: the last that the markets share)")
    _add_given(command)
    command.add_argument("-o", "--output", required=True, type=_output_path(".json"), metavar="CASE.json")


def _report_arguments(command: _Command) -> None:
    command.add_argument("case", help=f"a saved case, or one of {', '.join(EXAMPLES)}")
    command.add_argument("-o", "--output", required=True, type=_output_path(".pdf", ".xlsx"), metavar="FILE")
    command.add_argument("--leave-out", action="append", metavar="SECTION", help="in place of the case's own choice")
    command.add_argument("--exposure", metavar="X", help="what the issuer would owe at default, such as 25m")
    command.add_argument("--since", metavar="ID", help="the library's case to say what has changed since")


def _screen_arguments(command: _Command) -> None:
    command.add_argument("file")
    command.add_argument("-o", "--output", required=True, type=_output_path(".csv", ".xlsx", ".pdf"), metavar="FILE")
    command.add_argument("--model", choices=BATCHES, help="(default: merton)")
    command.add_argument("--default-point", choices=DEFAULT_POINTS, help="kmv is short-term and half of long-term debt")
    command.add_argument("--prices", nargs="+", default=[], metavar="FILE", help="price histories, for volatilities")
    command.set_defaults(run=screen_command.screen)
    _add_quantities(command, ScreenSettings())
    shock_help = "of share, vol, rate, debt or recovery, such as share=-30%%, or for a sector Energy:share=-60%%"
    _add_pairs(command, "--shock", metavar="NAME=X", help=shock_help)
    _add_reading_overrides(command)

    book = command.add_argument_group("for a list with exposures")
    book.add_argument("--probabilities", choices=SOURCES, help="(default: the first of these that the list allows)")
    _add_quantities(book, BookSettings())
    limit_help = "of probability, change, gap or exposure, such as probability=2%% or exposure=50m"
    _add_pairs(book, "--limit", metavar="NAME=X", help=limit_help)
    book.add_argument("--library", choices=("listed", "all"), help="assess listed names from it, or add all of its")
    book.add_argument("--compare-with", metavar="ID", help="a list in the library")
    book.add_argument("--save-as", metavar="NAME", help="keep this list in the library, and print its id")


def _add_quantities(command: _Options, defaults: Record) -> None:
    """Add an option for each of a record's quantities."""
    for name, quantity in defaults.quantities.items():
        help_text = quantity.help
        default = getattr(defaults, name)
        if default:
            help_text += f" (default: {quantity.unit.exact(default)})"
        flag = "--" + name.replace("_", "-")
        command.add_argument(flag, metavar="X", help=help_text.replace("%", "%%"))  # argparse formats help with %


def _backtest_arguments(command: _Command) -> None:
    command.add_argument("file")
    command.add_argument("-o", "--output", type=_output_path(".csv", ".xlsx"), metavar="FILE", help="(default: print)")
    command.add_argument(
        "--horizon", action="append", type=int, choices=range(1, 21), metavar="YEARS", help="(default: 1 and 5)"
    )
    day = dt.date.fromisoformat
    command.add_argument("--since", type=day, metavar="DAY", help="the first date to test, such as 2000-01-01")
    command.add_argument("--followed-to", type=day, metavar="DAY", help="the last day on which defaults are known")
    command.add_argument("--refit", action="store_true", help="also fit the map to this panel")
    command.add_argument("--default-point", choices=DEFAULT_POINTS, help="kmv is short-term and half of long-term debt")
    command.add_argument("--equity-vol", metavar="X", help="for rows that have none, such as 50%%")
    command.add_argument("--rate", metavar="X", help="flat, for the models (default: 4%%)")
    _add_reading_overrides(command)


def _library_commands(library: _Command) -> None:
    add_command = library.add_subparsers(required=True, metavar="ACTION").add_parser

    command = add_command("add", help="save a case, as a new revision if its issuer and date are already there")
    command.add_argument("case", metavar="CASE.json")
    command.add_argument("--note", default="", help="what changed, and why")
    command.add_argument("--separate", action="store_true", help="as a case of its own, whatever is already there")
    command.set_defaults(run=library_commands.add)

    command = add_command("list", help="print the cases as CSV, each at its latest revision")
    command.add_argument("words", nargs="*", metavar="WORD", help="a part of the issuer, the ticker or the date")
    command.set_defaults(run=library_commands.list_cases)

    command = add_command("export", help="write a case to a file, or the PDF that was tabled")
    command.add_argument("id", metavar="ID")
    command.add_argument("--revision", type=int, metavar="N", help="(default: the latest)")
    command.add_argument("-o", "--output", required=True, type=_output_path(".json", ".pdf"), metavar="FILE")
    command.set_defaults(run=library_commands.export)

    command = add_command("lists", help="print the saved lists of firms as CSV")
    command.set_defaults(run=library_commands.list_lists)

    command = add_command("letterhead", help="set the name and logo that head every report")
    command.add_argument("name", metavar="NAME")
    command.add_argument("--logo", type=Path, metavar="FILE", help="a PNG or a JPEG (default: none)")
    command.set_defaults(run=library_commands.letterhead)

    command = add_command("backup", help="copy the whole library to one file")
    command.add_argument("-o", "--output", required=True, type=_output_path(".sqlite"), metavar="FILE.sqlite")
    command.set_defaults(run=library_commands.backup)

    command = add_command("restore", help="copy a backup into an empty library")
    command.add_argument("backup", metavar="FILE.sqlite")
    command.set_defaults(run=library_commands.restore)


def _add_reading_overrides(command: _Command) -> None:
    """Add the options that correct what the reader works out about a file."""
    _add_pairs(command, "--column", metavar="NAME=TITLE", help="the file's column for one of the table's")
    _add_pairs(command, "--unit", metavar="NAME=UNIT", help="such as spread=bp or market_cap=millions")
    _add_given(command)
    command.add_argument("--header-row", type=int, metavar="N", help="the header's row from 1, or 0 for none")
    command.add_argument("--sheet", metavar="NAME", help="the only sheet of a workbook to read")
    command.add_argument("--day-first", action=argparse.BooleanOptionalAction, help="the order of day and month")
    command.add_argument("--encoding", help="for text that is not UTF-8 or UTF-16, such as cp1251")


def _add_given(command: _Command) -> None:
    facts = ", ".join(GIVEN)
    _add_pairs(command, "--given", metavar="NAME=VALUE", help=f"a fact that a file lacks, such as tenor=5Y: {facts}")


def _add_pairs(command: _Options, flag: str, *, metavar: str, help: str) -> None:
    """Add an option that may be repeated, and that collects NAME=VALUE as a list of pairs."""
    command.add_argument(flag, action="append", default=[], type=_name_and_value, metavar=metavar, help=help)


def _name_and_value(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    return name, value


def _output_path(*suffixes: str) -> Callable[[str], Path]:
    """Make an argument type for a file to write, which must have one of these suffixes and a folder that exists."""

    def checked(text: str) -> Path:
        path = Path(text)
        if path.suffix.lower() not in suffixes:
            raise argparse.ArgumentTypeError(f"it must end in {' or '.join(suffixes)}")
        if not path.parent.is_dir():
            raise argparse.ArgumentTypeError(f"there is no folder {path.parent}")
        return path

    return checked


def _with_default_command(words: Sequence[str]) -> list[str]:
    """Put "serve" first, unless the words name a command or ask for help."""
    if not words:
        return ["serve"]
    if words[0].startswith("-") and words[0] not in ("-h", "--help"):
        return ["serve", *words]
    return list(words)


def _error_text(error: InputError | OSError) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    return str(error)


def main(argv: Sequence[str] | None = None, application: Any = None) -> int:
    """Run the command in `argv`, or else on the command line, and return its exit status.

    `application` is the WSGI app, where the caller has already built it.
    """
    words = _with_default_command(sys.argv[1:] if argv is None else argv)
    arguments = _parser().parse_args(words, argparse.Namespace(application=application))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    run_command = arguments.run if "run" in arguments else getattr(commands, arguments.command)
    try:
        run_command(arguments)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        print(f"firmlens: {_error_text(error).rstrip('.')}.", file=sys.stderr)
        return 1
    return 0
