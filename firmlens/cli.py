"""The `firmlens` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from firmlens.server import serve
from pricing import InputError, read_quotes
from pricing.market.readers.schema import KINDS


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
    return parser


def _read(file: str, kind: str | None) -> None:
    quotes = read_quotes(file, kind)
    first, *others = quotes.tables
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    notes = quotes.notes + [f"The file also holds {KINDS[name].label}: see --kind {name}." for name in others]
    sys.stderr.writelines(f"{note}\n" for note in notes)
    quotes.tables[first].to_csv(sys.stdout, index=False, float_format="%.12g", lineterminator="\n")


def main(argv: Sequence[str] | None = None, application: Any = None) -> int:
    """`application` is the WSGI app, where the caller has already built it."""
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help")):
        words.insert(0, "serve")
    parser = _parser()
    arguments = parser.parse_args(words)
    try:
        if arguments.command == "read":
            _read(arguments.file, arguments.kind)
            return 0
        if arguments.workers < 1 or not 0 <= arguments.port < 65536:
            parser.error("--workers must be at least 1, and --port from 0 to 65535")
        serve(application or import_module("app").server, arguments.host, arguments.port, arguments.workers)
    except (InputError, OSError) as error:
        hint = " Choose another with --port or --host." if arguments.command == "serve" else ""
        print(f"firmlens: {str(error).rstrip('.')}.{hint}", file=sys.stderr)
        return 1
    return 0
