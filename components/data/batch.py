"""The upload in hand: the case before and after it, and what the user has picked and corrected."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from components.data import corrections
from components.kit.file_reading import Overrides
from components.shell import table_editor
from components.shell.session import Entry
from pricing import Case
from pricing.market.market_data import ORIGIN_FIELDS

Stored = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Batch:
    """The browser keeps this between callbacks. Its lists have an entry for each file."""

    received_at: int
    """When the browser took the files in, which tells them from any later ones."""
    visit: Stored
    """The opening of the case that the files went into, as `Store.OPENED` had it."""
    before: Stored
    draft: Stored
    after: Stored = field(default_factory=dict)
    picks: dict[str, str] = field(default_factory=dict)
    overrides: list[Overrides]
    signatures: list[str]
    recalled: list[bool]
    """Whether the overrides came from an earlier file, and the user has not touched them since."""
    opened: int | None = None
    moving: bool = False
    """Whether a new case is being opened for these files."""

    @classmethod
    def of(cls, received: list[Stored], entry: Entry, visit: Stored, memory: corrections.Memory) -> Self:
        """Start a batch on the open case, with the corrections that were made to earlier files like these."""
        signatures = [corrections.signature(file) for file in received]
        overrides = [memory.get(signature, {}) for signature in signatures]
        return cls(
            received_at=received[0]["at"],
            visit=visit,
            before=entry.case,
            draft=entry.draft,
            overrides=overrides,
            signatures=signatures,
            recalled=list(map(bool, overrides)),
        )

    def to_dict(self) -> Stored:
        """As the browser keeps it."""
        return asdict(self)

    def is_of(self, received: list[Stored]) -> bool:
        """Whether these are the files that the batch was made from."""
        return self.received_at == received[0]["at"]

    def is_in(self, case: Stored, visit: Stored) -> bool:
        """Whether the open case is the one that the files went into.

        A case that was opened again may have been put back as published or saved, so it must still have their quotes.
        """
        if visit == self.visit:
            return True
        if visit["id"] != self.visit["id"]:
            return False
        return Case.from_dict(case).fingerprint() == Case.from_dict(self.after).fingerprint()

    def corrected(self, number: int, overrides: Overrides) -> Self:
        """The batch with one file's overrides replaced, and that file open."""
        every = list(self.overrides)
        every[number] = overrides
        recalled = list(self.recalled)
        recalled[number] = False
        return replace(self, overrides=every, recalled=recalled, opened=number)

    def taken_back_from(self, case: Stored) -> Self:
        """The batch on the case as it stands, less the batch's own changes. What the user changed since stays."""
        edited = [name for name in case | self.after if case.get(name) != self.after.get(name)]
        undone = self.before | {name: case.get(name) for name in edited if name not in ORIGIN_FIELDS}
        undone = _without_blanks(undone)
        undone |= table_editor.as_own(undone, edited)
        return replace(self, before=_without_blanks(undone))


def _without_blanks(case: Stored) -> Stored:
    return {name: value for name, value in case.items() if value is not None}
