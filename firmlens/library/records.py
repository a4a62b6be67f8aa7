"""What the library hands back, and what it raises. Nothing here needs a database."""

import datetime as dt
import hashlib
from dataclasses import dataclass

from pricing import InputError
from pricing.analysis.assessment import Answer

LONGEST_NOTE = 2000
LONGEST_DECISION = 500  # characters, as the next report's first page repeats it
LONGEST_NAME = 120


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
        return shown_time(self.saved_at)


@dataclass(frozen=True)
class Decision:
    """What a committee decided, and who wrote it down when."""

    text: str
    recorded_at: dt.datetime
    recorded_by: str


@dataclass(frozen=True, kw_only=True)
class Tabling:
    """A revision that went before a committee, without its PDF."""

    number: int
    prepared_by: str
    reviewed_by: str
    decisions: tuple[Decision, ...]
    """The earliest first. The last one stands."""


@dataclass(frozen=True, kw_only=True)
class SavedList:
    """A saved list of firms, without its content."""

    id: str
    title: str
    date: dt.date
    names: int
    saved_at: dt.datetime
    author: str

    @property
    def label(self) -> str:
        """The name and the date."""
        return f"{self.title} · {self.date}"


def shown_time(moment: dt.datetime) -> str:
    """Write a time that is in UTC."""
    return f"{moment:%Y-%m-%d %H:%M} UTC"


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


@dataclass(frozen=True)
class Letterhead:
    """The organisation's name and logo, which head its reports."""

    name: str = ""
    logo: bytes | None = None
    """As a PNG."""

    def fingerprint(self) -> str:
        """Return a digest of the name and the logo."""
        return hashlib.sha256(self.name.encode() + (self.logo or b"")).hexdigest()
