"""The page's form as the user left it, which the tab keeps for each case."""

from dataclasses import dataclass
from typing import Any, Self

from components.securities import sources
from components.securities.sources import StoredFirm
from components.shell import session
from components.shell.session import Store
from pricing import Case


@dataclass(frozen=True)
class SavedForm:
    """What the user changed. Anything else is left out, so that it goes on following the case and the firm."""

    source: str | None
    """The source to price under, if it is not the usual one."""
    terms: dict[str, str]
    """The text of each box that differs from what it started with."""

    @classmethod
    def load(cls, opened: dict[str, Any], settings: dict[str, Any]) -> Self:
        """Read the open case's form from the tab's `OPENED` and `SETTINGS` stores."""
        saved = settings.get(_settings_key(opened), {})
        return cls(saved.get("source"), saved.get("terms", {}))

    @classmethod
    def of_changes(cls, typed: dict[str, str], firm: StoredFirm, case: Case, security_key: str) -> Self:
        """Pick out of the typed terms and the firm's source whatever the page would not have started with."""
        first_terms = sources.first_terms(firm, case)
        changed_terms = {name: text for name, text in typed.items() if text != first_terms.get(name)}
        is_usual = firm["source"] == sources.usual(case, security_key)
        return cls(source=None if is_usual else firm["source"], terms=changed_terms)

    def save(self, opened: dict[str, Any]) -> None:
        """Keep this as the open case's form, from any callback."""
        session.patch(Store.SETTINGS, {_settings_key(opened): {"source": self.source, "terms": self.terms}})


def unfinished_sheet(opened: dict[str, Any], settings: dict[str, Any]) -> dict[str, str] | None:
    """Give the text of a term sheet that has a fault, and so is not in the case."""
    shown: dict[str, str] | None = settings.get(f"{opened['id']} term sheet")
    return shown


def keep_unfinished_sheet(opened: dict[str, Any], shown: dict[str, str] | None) -> None:
    """Keep that text, or with None forget it, from any callback."""
    session.patch(Store.SETTINGS, {f"{opened['id']} term sheet": shown})


def _settings_key(opened: dict[str, Any]) -> str:
    return f"{opened['id']} securities"
