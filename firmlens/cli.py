"""The `firmlens` command's arguments."""

import argparse
import io
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from firmlens import commands
from pricing import InputError
from pricing.analysis.screening.batches import BATCHES
from pricing.analysis.screening.settings import DEFAULT_POINTS
from pricing.analysis.screening.settings import Settings as ScreenSettings
from pricing.market.case import EXAMPLES
from pricing.readers.schema import KINDS

_PAIRS: dict[str, Any] = {"action": "append", "default": [], "type": lambda text: text.partition("=")[::2]}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="firmlens", description="Credit models for one company's shares, options and CDS."
    )
    choices = parser.add_subparsers(dest="command", required=True)
    serving = choices.add_parser("serve", help="run the dashboard (the default)")
    serving.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    serving.add_argument("--port", type=int, default=8050, help="0 picks a free one (default: %(default)s)")
    serving.add_argument("--workers", type=int, default=2, metavar="N", help="web processes (default: %(default)s)")
    serving.add_argument("--behind-proxy", action="store_true", help="a proxy signs users in, so serve any address")
    choices.add_parser("worker", help="run the jobs that reach FIRMLENS_BROKER_URL")
    reading = choices.add_parser("read", help="print a quote file's clean table as CSV, and its notes on stderr")
    reading.add_argument("file")
    reading.add_argument("--kind", choices=KINDS, help="the table to print, where the file holds several")
    _add_overrides(reading)
    building = choices.add_parser("case", help="build a case from quote files, with its notes on stderr")
    building.add_argument("files", nargs="+", metavar="FILE")
    building.add_argument("--issuer", metavar="NAME", help="a ticker, a name or a part of one (default: the first)")
    building.add_argument("--date", metavar="DAY", help="such as 2024-04-08 (default: the last that the markets share)")
    building.add_argument("-o", "--output", required=True, type=_ending(".json"), metavar="CASE.json")
    reporting = choices.add_parser("report", help="write a case's review as a PDF or a workbook")
    reporting.add_argument("case", help=f"a saved case, or one of {', '.join(EXAMPLES)}")
    reporting.add_argument("-o", "--output", required=True, type=_ending(".pdf", ".xlsx"), metavar="FILE")
    reporting.add_argument("--leave-out", action="append", metavar="SECTION", help="in place of the case's own choice")
    screening = choices.add_parser("screen", help="solve a table of firms for their assets and default risk")
    screening.add_argument("file")
    screening.add_argument("-o", "--output", required=True, type=_ending(".csv", ".xlsx"), metavar="FILE")
    screening.add_argument("--model", choices=BATCHES, help="(default: merton)")
    screening.add_argument(
        "--default-point", choices=DEFAULT_POINTS, help="kmv is short-term and half of long-term debt"
    )
    screening.add_argument("--prices", nargs="+", default=[], metavar="FILE", help="price histories, for volatilities")
    for name, quantity in ScreenSettings.quantities.items():
        default = getattr(ScreenSettings(), name)
        told = quantity.help + (f" (default: {quantity.unit.exact(default)})" if default else "")
        screening.add_argument(f"--{name.replace('_', '-')}", metavar="X", help=told.replace("%", "%%"))
    screening.add_argument(
        "--shock", **_PAIRS, metavar="NAME=X", help="of share, vol, rate or debt, such as share=-30%%"
    )
    _add_overrides(screening)
    return parser


def _add_overrides(command: argparse.ArgumentParser) -> None:
    command.add_argument("--column", **_PAIRS, metavar="NAME=TITLE", help="the file's column for one of the table's")
    command.add_argument("--unit", **_PAIRS, metavar="NAME=UNIT", help="such as spread=bp or market_cap=millions")
    command.add_argument("--day-first", action=argparse.BooleanOptionalAction, help="the order of day and month")
    command.add_argument("--encoding", help="for text that is not UTF-8 or UTF-16, such as cp1251")


def _ending(*suffixes: str) -> Callable[[str], Path]:
    def checked(text: str) -> Path:
        if (path := Path(text)).suffix.lower() not in suffixes:
            raise argparse.ArgumentTypeError(f"it must end in {' or '.join(suffixes)}")
        if not path.parent.is_dir():
            raise argparse.ArgumentTypeError(f"there is no folder {path.parent}")
        return path

    return checked


def main(argv: Sequence[str] | None = None, application: Any = None) -> int:
    """`application` is the WSGI app, where the caller has already built it."""
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help")):
        words.insert(0, "serve")
    arguments = _parser().parse_args(words, argparse.Namespace(application=application))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    try:
        getattr(commands, arguments.command)(arguments)
    except (InputError, OSError) as error:
        text = f"{error.filename}: {error.strerror}" if isinstance(error, OSError) and error.filename else str(error)
        print(f"firmlens: {text.rstrip('.')}.", file=sys.stderr)
        return 1
    return 0
