"""What the library hands back, and what it raises. Nothing here needs a database."""

import datetime as dt
from dataclasses import dataclass

from pricing import InputError
from pricing.analysis.assessment import Answer

LONGEST_NOTE = 2000


@dataclass(frozen=True, kw_only=True)
class Revision:
    """One save of a case, without its content."""

    case_id: str
    number: int
    issuer: str
    ticker: str
    date: dt.date
    saved_at: dt.datetime
    """In UTC."""
    author: str
    note: str
    answer: Answer | None
    """The headline as it was worked out on the day of the save."""

    @property
    def title(self) -> str:
        """The issuer and the date."""
        return f"{self.issuer} · {self.date}"

    @property
    def when(self) -> str:
        """The time of the save, as it is shown."""
        return f"{self.saved_at:%Y-%m-%d %H:%M} UTC"


class LibraryUnavailable(InputError):
    """The database cannot be reached or used."""


class NewerRevision(InputError):
    """A save would follow a revision that its author has not seen. Nothing was saved."""

    def __init__(self, latest: Revision) -> None:
        note = f", with the note “{latest.note}”" if latest.note else ""
        super().__init__(
            f"{latest.author} saved revision {latest.number} of {latest.title} at {latest.when}{note}. "
            "Your case does not build on it."
        )
        self.latest = latest
