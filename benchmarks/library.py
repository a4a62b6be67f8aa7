"""Searching a library of 10,000 cases."""

import datetime as dt
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.row import Figure, Row, Trial
from firmlens.library.cases import Library, new_id, search_key
from firmlens.library.database import Database, file_url
from firmlens.library.schema import CASES, REVISIONS
from pricing import Case

_CASES = 10_000
_SEARCHES = {"everything": "", "an issuer": "issuer 742", "a ticker": "T742", "a month": "2021-03", "nothing": "zzz"}


def _fill(library: Library) -> None:
    """Save one real case, and copy its rows under a thousand issuers and ten dates."""
    library.save(Case.example("gm-2011-04-18"), author="bench")
    with library.database.writing() as connection:
        revision = dict(connection.execute(REVISIONS.select()).mappings().one())
        cases = []
        revisions = []
        for number in range(1, _CASES):
            issuer = f"Issuer {number % 1000}"
            ticker = f"T{number % 1000}"
            day = dt.date(2020, 1, 1) + dt.timedelta(days=91 * (number // 1000))
            case_id = new_id()
            text = search_key(f"{ticker}| {issuer} {day}")
            cases.append(
                {"id": case_id, "issuer_key": search_key(issuer), "date": day, "search_text": text, "latest": 1}
            )
            revisions.append(revision | {"case_id": case_id, "token": case_id, "issuer": issuer, "date": day})
        connection.execute(CASES.insert(), cases)
        connection.execute(REVISIONS.insert(), revisions)


def _searches() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        library = Library(Database(file_url(Path(folder) / "library.sqlite")))
        _fill(library)
        for name, text in _SEARCHES.items():
            search = partial(library.search, text, most=201)
            yield from Row(f"Search {_CASES:,} cases in the library for {name}", search, target=0.1).figures()


def rows() -> Iterator[Trial]:
    """List the searches, which share one library."""
    yield Trial("Search the library", _searches)
