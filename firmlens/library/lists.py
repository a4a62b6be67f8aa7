"""Saved lists of firms, and the library's own cases as names for a book. A saved list is never changed."""

import json
from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Any

import sqlalchemy as sa

from firmlens.library.cases import Library, new_id, now, search_key, storable, storable_name
from firmlens.library.records import LONGEST_NAME, Revision, SavedList
from firmlens.library.schema import LISTS
from pricing import InputError
from pricing.analysis.book.assessed import AssessedName
from pricing.analysis.book.earlier import Snapshot

_MOST_ISSUERS = 500  # each takes some tens of milliseconds to assess
_DESCRIPTION = [LISTS.c[field.name] for field in fields(SavedList)]


@dataclass(frozen=True)
class Lists:
    """The lists of one library."""

    library: Library

    def save(self, snapshot: Snapshot, source: dict[str, Any], *, author: str) -> SavedList:
        """Keep a list's figures, with the `source` that opens it again. Saving the same list twice keeps one."""
        title = storable(snapshot.title).strip()
        if not title:
            raise InputError("Give the list a name, such as “Loan book, March”.")
        if len(title) > LONGEST_NAME:
            raise InputError(f"The list's name has {len(title):,} characters, and may have {LONGEST_NAME}.")
        content = {"snapshot": json.dumps(snapshot.to_dict()), "source": json.dumps(source)}
        saved = SavedList(
            id=new_id(),
            title=title,
            date=snapshot.date,
            names=len(snapshot.names),
            saved_at=now(),
            author=storable_name(author),
        )
        same = sa.select(*_DESCRIPTION).where(LISTS.c.title == title).filter_by(**content)
        with self.library.database.writing() as connection:
            repeated = connection.execute(same).mappings().first()
            if repeated:
                return SavedList(**repeated)
            connection.execute(LISTS.insert().values(**vars(saved), **content))
        return saved

    def search(self, text: str = "") -> list[SavedList]:
        """Return the lists whose name or date holds every word, the latest date first."""
        if not self.library.database.exists():
            return []
        query = sa.select(*_DESCRIPTION).order_by(LISTS.c.date.desc(), LISTS.c.saved_at.desc(), LISTS.c.id)
        with self.library.database.reading() as connection:
            lists = [SavedList(**row) for row in connection.execute(query).mappings()]
        words = search_key(text).split()
        return [saved for saved in lists if all(word in search_key(saved.label) for word in words)]

    def snapshot(self, list_id: str) -> Snapshot:
        """Return a list's figures as they were on the day of the save."""
        return Snapshot.from_dict(self._content(list_id, "snapshot"))

    def source(self, list_id: str) -> dict[str, Any]:
        """Return a list's files and settings."""
        return self._content(list_id, "source")

    def _content(self, list_id: str, column: str) -> dict[str, Any]:
        with self.library.database.reading() as connection:
            text = connection.execute(sa.select(LISTS.c[column]).where(LISTS.c.id == storable(list_id))).scalar()
        if text is None:
            raise InputError(f"The library has no list “{list_id:.40}”.")
        return json.loads(text)

    def assessed_names(self) -> list[AssessedName]:
        """Assess the latest case of each issuer."""
        latest: dict[str, Revision] = {}
        for revision in self.library.search():  # the latest date comes first
            latest.setdefault(search_key(revision.issuer), revision)
        if len(latest) > _MOST_ISSUERS:
            raise InputError(f"The library has {len(latest):,} issuers, and a book takes at most {_MOST_ISSUERS}.")
        return [_assessed(self.library, revision.case_id, revision.number) for revision in latest.values()]


@lru_cache(maxsize=_MOST_ISSUERS)
def _assessed(library: Library, case_id: str, number: int) -> AssessedName:
    """A revision never changes, so its assessment is remembered."""
    _, case = library.load(case_id, number)
    return AssessedName.of(case)
