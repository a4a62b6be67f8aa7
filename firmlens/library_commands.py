"""What each `firmlens library` command does with its arguments."""

import sys
from argparse import Namespace
from dataclasses import asdict, fields
from pathlib import Path

import pandas as pd

from components.kit.spreadsheets import write_csv
from firmlens.library import local_author, open_letterheads, open_library, open_lists, open_minutes
from firmlens.library.records import Letterhead, SavedList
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
    """Write a revision to a file just as it was saved, or the PDF that was tabled with it."""
    if arguments.output.suffix.lower() == ".pdf":
        arguments.output.write_bytes(open_minutes().pdf(arguments.id, arguments.revision))
        return
    _, text = open_library().saved_text(arguments.id, arguments.revision)
    arguments.output.write_text(text, encoding="utf-8")


def list_lists(_: Namespace) -> None:
    """Print each saved list of firms as CSV."""
    rows = [asdict(saved) | {"saved_at": f"{saved.saved_at.isoformat()}Z"} for saved in open_lists().search()]
    write_csv(pd.DataFrame(rows, columns=[field.name for field in fields(SavedList)]), sys.stdout)


def letterhead(arguments: Namespace) -> None:
    """Set the organisation's name and logo."""
    from firmlens.library.letterhead import as_logo

    logo = as_logo(arguments.logo.read_bytes()) if arguments.logo else None
    open_letterheads().save(Letterhead(arguments.name, logo), author=local_author())
    print("Every report from now on has this letterhead.", file=sys.stderr)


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
