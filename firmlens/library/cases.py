"""Saving, finding and opening cases. A save adds a revision, and nothing is ever overwritten or removed."""

import datetime as dt
import secrets
import unicodedata
from dataclasses import asdict, dataclass
from typing import Any

import sqlalchemy as sa

from firmlens.library.database import Database
from firmlens.library.records import LONGEST_NAME, LONGEST_NOTE, NewerRevision, Revision
from firmlens.library.schema import CASES, REVISIONS, TABLINGS
from pricing import Case, InputError
from pricing.analysis.assessment import Answer, headline_answer

_ID_LETTERS = "bcdfghjkmnpqrstvwxz"  # no digits, so that a spreadsheet cannot take an id for a number
_ID_LENGTH = 10
_MOST_SEARCH_WORDS = 10
_MOST_REVISIONS = 2**31 - 1
_DESCRIPTION = [column for column in REVISIONS.columns if column.name not in ("content", "token")]
_IS_LATEST = (REVISIONS.c.case_id == CASES.c.id) & (REVISIONS.c.number == CASES.c.latest)


@dataclass(frozen=True)
class Library:
    """The saved cases in one database."""

    database: Database

    def save(
        self,
        case: Case,
        *,
        author: str,
        note: str = "",
        based_on: tuple[str, int] | None = None,
        separate: bool = False,
        unseen_too: bool = False,
        token: str | None = None,
        tabled_pdf: bytes | None = None,
    ) -> Revision:
        """Add a revision to the case of this issuer and date, or start a case if there is none or with `separate`.

        `based_on` is the case id and revision that the work began from. If the latest revision is another, this
        raises `NewerRevision`, unless `unseen_too`. A second save with the same `token` returns the first.
        With `tabled_pdf`, the revision is one that goes before a committee, and keeps that file.
        """
        if len(note) > LONGEST_NOTE:
            raise InputError(f"The note has {len(note):,} characters, and may have {LONGEST_NOTE:,}.", field="note")
        answer = headline_answer(case)
        row: dict[str, Any] = {
            "token": token or secrets.token_hex(16),
            "issuer": storable(case.issuer),
            "ticker": storable(case.ticker or ""),
            "date": case.date,
            "author": storable_name(author),
            "note": storable(note).strip(),
            "content": case.to_json(),
            **(asdict(answer) if answer else {}),
        }
        with self.database.writing() as connection:
            repeated = _first(connection, sa.select(*_DESCRIPTION).where(REVISIONS.c.token == row["token"]))
            if repeated:
                return repeated
            latest = None if separate else _case_to_revise(connection, case, based_on)
            if latest and not unseen_too and based_on != (latest.case_id, latest.number):
                raise NewerRevision(latest)
            row["case_id"] = latest.case_id if latest else new_id()
            row["number"] = latest.number + 1 if latest else 1
            row["saved_at"] = now()
            _write_index(connection, row)
            connection.execute(REVISIONS.insert().values(row))
            if tabled_pdf:
                _write_tabling(connection, row, case, tabled_pdf)
        return _revision(row)

    def search(self, text: str = "", *, deleted: bool = False, most: int | None = None) -> list[Revision]:
        """Return the latest revision of each case whose issuer, ticker or date holds every word, newest date first.

        A case whose ticker is the very text comes before the rest.
        """
        words = search_key(text).split()[:_MOST_SEARCH_WORDS]
        is_in_bin = CASES.c.deleted_at.is_not(None)
        has_ticker = CASES.c.search_text.startswith(f"{search_key(text)}|", autoescape=True) if words else sa.false()
        rank = sa.case((has_ticker, 0), else_=1).label("rank")
        matches = (
            sa.select(CASES.c.id, CASES.c.latest, CASES.c.date, CASES.c.issuer_key, rank)
            .where(is_in_bin if deleted else ~is_in_bin)
            .where(*(CASES.c.search_text.contains(word, autoescape=True) for word in words))
            .order_by(rank, CASES.c.date.desc(), CASES.c.issuer_key, CASES.c.id)
            .limit(most)
            .subquery()
        )
        query = (
            sa.select(*_DESCRIPTION)
            .join(matches, (REVISIONS.c.case_id == matches.c.id) & (REVISIONS.c.number == matches.c.latest))
            .order_by(matches.c.rank, matches.c.date.desc(), matches.c.issuer_key, matches.c.id)
        )
        with self.database.reading() as connection:
            return _all(connection, query)

    def revisions(self, case_id: str) -> list[Revision]:
        """Return a case's revisions, the latest first. A deleted case still has them."""
        query = sa.select(*_DESCRIPTION).where(REVISIONS.c.case_id == storable(case_id))
        with self.database.reading() as connection:
            revisions = _all(connection, query.order_by(REVISIONS.c.number.desc()))
        if not revisions:
            raise InputError(f"The library has no case “{case_id:.40}”.")
        return revisions

    def saved_text(self, case_id: str, number: int | None = None) -> tuple[Revision, str]:
        """Return a revision, by default the latest, and the very text that was saved."""
        query = sa.select(REVISIONS).where(REVISIONS.c.case_id == storable(case_id))
        if number is not None:
            query = query.where(REVISIONS.c.number == min(max(number, 0), _MOST_REVISIONS))
        with self.database.reading() as connection:
            row = connection.execute(query.order_by(REVISIONS.c.number.desc()).limit(1)).mappings().first()
        if row is None:
            latest = self.revisions(case_id)[0]
            raise InputError(f"{latest.title} has no revision {number}. Its latest is {latest.number}.")
        return _revision(row), row["content"]

    def load(self, case_id: str, number: int | None = None) -> tuple[Revision, Case]:
        """Return a revision, by default the latest, and its case."""
        revision, text = self.saved_text(case_id, number)
        return revision, Case.from_json(text)

    def deletion(self, case_id: str) -> tuple[dt.datetime, str] | None:
        """Return when a case was deleted and by whom, or None if it is not."""
        query = sa.select(CASES.c.deleted_at, CASES.c.deleted_by).where(CASES.c.id == storable(case_id))
        with self.database.reading() as connection:
            row = connection.execute(query).first()
        return (row.deleted_at, row.deleted_by) if row and row.deleted_at else None

    def delete(self, case_id: str, author: str) -> None:
        """Take a case out of the list. Its revisions stay, and `undelete` brings it back."""
        self._mark(case_id, deleted_at=now(), deleted_by=storable_name(author))

    def undelete(self, case_id: str) -> None:
        """Put a deleted case back in the list."""
        self._mark(case_id, deleted_at=None, deleted_by=None)

    def _mark(self, case_id: str, **values: Any) -> None:
        with self.database.writing() as connection:
            connection.execute(CASES.update().where(CASES.c.id == storable(case_id)).values(values))


def new_id() -> str:
    """Make an id. It is random, so that one library's link cannot open another library's case."""
    return "".join(secrets.choice(_ID_LETTERS) for _ in range(_ID_LENGTH))


def now() -> dt.datetime:
    """Return the time in UTC, to the second, as the tables hold it."""
    return dt.datetime.now(dt.UTC).replace(tzinfo=None, microsecond=0)


def storable(text: str) -> str:
    """Return text without the null character and the lone surrogates, which a database refuses."""
    return text.replace("\0", "").encode(errors="replace").decode()


def storable_name(name: str) -> str:
    """Return an author's name as the tables hold it."""
    return storable(name)[:LONGEST_NAME]


def search_key(text: str) -> str:
    """Return text as it is compared: in lower case, without accents, and with single spaces."""
    letters = unicodedata.normalize("NFKD", storable(text).casefold())
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


def _case_to_revise(connection: sa.Connection, case: Case, based_on: tuple[str, int] | None) -> Revision | None:
    """Find the latest revision of the case that the work began from, or else of one with this issuer and date.

    Work that has moved to another date is another case, so that last quarter's is still found under its own.
    """
    same_date = sa.select(*_DESCRIPTION).join(CASES, _IS_LATEST).where(CASES.c.date == case.date)
    same_issuer = same_date.where(CASES.c.issuer_key == search_key(case.issuer))
    if based_on:
        origin = _first(connection, same_date.where(CASES.c.id == storable(based_on[0])))
        if origin:
            return origin
    return _first(connection, same_issuer.where(CASES.c.deleted_at.is_(None)).order_by(REVISIONS.c.saved_at.desc()))


def _write_index(connection: sa.Connection, revision: dict[str, Any]) -> None:
    """Point the case at its new revision. A save to a deleted case brings it back."""
    day = revision["date"]
    values = {
        "issuer_key": search_key(revision["issuer"]),
        "date": day,
        "search_text": search_key(f"{revision['ticker']}| {revision['issuer']} {day} {day:%B}"),
        "latest": revision["number"],
        "deleted_at": None,
        "deleted_by": None,
    }
    if revision["number"] == 1:
        connection.execute(CASES.insert().values(id=revision["case_id"], **values))
    else:
        connection.execute(CASES.update().where(CASES.c.id == revision["case_id"]).values(values))


def _write_tabling(connection: sa.Connection, revision: dict[str, Any], case: Case, pdf: bytes) -> None:
    tabling = TABLINGS.insert().values(
        case_id=revision["case_id"],
        number=revision["number"],
        prepared_by=storable(case.review.prepared_by),
        reviewed_by=storable(case.review.reviewed_by),
        pdf=pdf,
    )
    connection.execute(tabling)


def _all(connection: sa.Connection, query: Any) -> list[Revision]:
    return [_revision(row) for row in connection.execute(query).mappings()]


def _first(connection: sa.Connection, query: Any) -> Revision | None:
    return next(iter(_all(connection, query.limit(1))), None)


def _revision(row: Any) -> Revision:
    answer = Answer(row["basis"], row["probability"], row["low"], row["high"]) if row.get("basis") else None
    names = ("case_id", "number", "issuer", "ticker", "date", "saved_at", "author", "note")
    return Revision(answer=answer, **{name: row[name] for name in names})
