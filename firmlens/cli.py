"""The `firmlens` command."""

import argparse
import io
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from components.spreadsheets import write_csv
from firmlens.server import serve
from pricing import Case, InputError, read_quotes
from pricing.analysis.review.comparison import compared
from pricing.market.case import EXAMPLES
from pricing.market.readers.schema import KINDS

_PAIRS: dict[str, Any] = {"action": "append", "default": [], "type": lambda text: text.partition("=")[::2]}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="firmlens", description="Credit models for one company's shares, options and CDS."
    )
    commands = parser.add_subparsers(dest="command", required=True)
    serving = commands.add_parser("serve", help="run the dashboard (the default)")
    serving.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    serving.add_argument("--port", type=int, default=8050, help="0 picks a free one (default: %(default)s)")
    serving.add_argument("--workers", type=int, default=2, metavar="N", help="web processes (default: %(default)s)")
    reading = commands.add_parser("read", help="print a quote file's clean table as CSV, and its notes on stderr")
    reading.add_argument("file")
    reading.add_argument("--kind", choices=KINDS, help="the table to print, where the file holds several")
    reading.add_argument("--column", **_PAIRS, metavar="NAME=TITLE", help="the file's column for one of the table's")
    reading.add_argument("--unit", **_PAIRS, metavar="NAME=UNIT", help="such as spread=bp or market_cap=millions")
    reading.add_argument("--day-first", action=argparse.BooleanOptionalAction, help="the order of day and month")
    reading.add_argument("--encoding", help="for text that is not UTF-8 or UTF-16, such as cp1251")
    reporting = commands.add_parser("report", help="write a case's review as a PDF or a workbook")
    reporting.add_argument("case", help=f"a saved case, or one of {', '.join(EXAMPLES)}")
    reporting.add_argument("-o", "--output", required=True, type=_ending(".pdf", ".xlsx"), metavar="FILE")
    reporting.add_argument("--leave-out", action="append", metavar="SECTION", help="in place of the case's own choice")
    return parser


def _ending(*suffixes: str) -> Callable[[str], Path]:
    def checked(text: str) -> Path:
        if (path := Path(text)).suffix.lower() not in suffixes:
            raise argparse.ArgumentTypeError(f"it must end in {' or '.join(suffixes)}")
        if not path.parent.is_dir():
            raise argparse.ArgumentTypeError(f"there is no folder {path.parent}")
        return path

    return checked


def _report(arguments: argparse.Namespace) -> None:
    from components.report import content, pdf, workbook  # slow imports that no other command needs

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


def _read(arguments: argparse.Namespace) -> None:
    overrides: dict[str, Any] = {"columns": dict(arguments.column), "units": dict(arguments.unit)}
    quotes = read_quotes(
        arguments.file, arguments.kind, **overrides, day_first=arguments.day_first, encoding=arguments.encoding
    )
    first, *others = quotes.tables
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    notes = quotes.notes + [f"The file also holds {KINDS[name].label}: see --kind {name}." for name in others]
    sys.stderr.writelines(f"{note}\n" for note in notes)
    write_csv(quotes.tables[first], sys.stdout)


def main(argv: Sequence[str] | None = None, application: Any = None) -> int:
    """`application` is the WSGI app, where the caller has already built it."""
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help")):
        words.insert(0, "serve")
    parser = _parser()
    arguments = parser.parse_args(words)
    try:
        if arguments.command != "serve":
            {"read": _read, "report": _report}[arguments.command](arguments)
            return 0
        if arguments.workers < 1 or not 0 <= arguments.port < 65536:
            parser.error("--workers must be at least 1, and --port from 0 to 65535")
        serve(application or import_module("app").server, arguments.host, arguments.port, arguments.workers)
    except (InputError, OSError) as error:
        hint = " Choose another with --port or --host." if arguments.command == "serve" else ""
        print(f"firmlens: {str(error).rstrip('.')}.{hint}", file=sys.stderr)
        return 1
    return 0
