"""What each `firmlens library` command does with its arguments."""

import sys
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

import pandas as pd

from components.kit.spreadsheets import write_csv
from firmlens.library import local_author, open_library
from pricing import Case

_COLUMNS = [
    "id",
    "issuer",
    "date",
    "ticker",
    "revision",
    "saved_at",
    "author",
    "note",
    "basis",
    "probability",
    "low",
    "high",
]


def add(arguments: Namespace) -> None:
    """Save a case's file as a revision, and print the case's id."""
    revision = open_library().save(
        Case.load(arguments.case),
        author=local_author(),
        note=arguments.note,
        separate=arguments.separate,
        unseen_too=True,
    )
    print(revision.case_id)
    print(f"Saved {revision.issuer} on {revision.date} as revision {revision.number}.", file=sys.stderr)


def list_cases(arguments: Namespace) -> None:
    """Print each case's latest revision as CSV."""
    rows = []
    for revision in open_library().search(" ".join(arguments.words)):
        answer = asdict(revision.answer) if revision.answer else {}
        names = {"id": revision.case_id, "revision": revision.number, "saved_at": f"{revision.saved_at.isoformat()}Z"}
        rows.append(asdict(revision) | names | answer)
    write_csv(pd.DataFrame(rows, columns=_COLUMNS), sys.stdout)


def export(arguments: Namespace) -> None:
    """Write a revision to a file, just as it was saved."""
    _, text = open_library().saved_text(arguments.id, arguments.revision)
    arguments.output.write_text(text, encoding="utf-8")


def backup(arguments: Namespace) -> None:
    """Copy the whole library to one file."""
    from firmlens.library import backups

    count = backups.back_up(open_library().database, arguments.output)
    print(f"Revisions copied to {arguments.output}: {count:,}.", file=sys.stderr)


def restore(arguments: Namespace) -> None:
    """Copy a backup into an empty library."""
    from firmlens.library import backups

    count = backups.restore(Path(arguments.backup), open_library().database)
    print(f"Revisions restored: {count:,}.", file=sys.stderr)
