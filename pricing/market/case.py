"""One issuer on one date: what the market said, what the user made of it, and the file that holds both."""

import datetime as dt
import hashlib
import json
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Any, Self

from pricing.errors import InputError
from pricing.market.market_data import MAX_ROWS, MarketData
from pricing.market.settings import ReviewSettings
from pricing.market.workings import RESULTS, Workings

FORMAT = 2
SIMULATED = "simulated-2024-06-28"
COMPLETE = "complete-2024-06-28"
"""The simulated example that has every kind of input."""
EXAMPLES = (
    "gm-2011-04-18",
    "lehman-2007-07-10",
    "lehman-2008-06-12",
    "lehman-2008-09-12",
    "ford-2007-03-16",
    SIMULATED,
    COMPLETE,
)

_LABELS = {"issuer", "ticker", "source", "named_after_bonds"}
_NEVER_FITTED = {"history", "balance_sheets", "cds_history", "rate_history"}
_FINGERPRINT_LENGTH = 16


class Case(Workings, MarketData):
    """All that is known of one issuer on one date: its `market` data, and the user's `workings`.

    It has the fields of both, and each is optional. It is immutable, and `replace` gives a checked copy:

        case = Case(share_price=20, cds=[{"tenor": 5, "spread": 0.015}])
        case.replace(recovery=0.25).hazard_curve().default_probability(5)

    Debts and market caps are totals, and other money is per share. Rates, spreads and volatilities are decimals.
    """

    quantities = MarketData.quantities

    @property
    def market(self) -> MarketData:
        """The facts and quotes alone."""
        return MarketData.model_construct(**{name: getattr(self, name) for name in MarketData.model_fields})

    @property
    def workings(self) -> Workings:
        """The user's choices and saved results alone."""
        return Workings.model_construct(**{name: getattr(self, name) for name in Workings.model_fields})

    @classmethod
    def example(cls, name: str) -> Self:
        """Open a bundled case by its name, which is one of `EXAMPLES`.

        Its quotes are a paper's, or are simulated, and `source` says which. Any other name raises `InputError`.

            Case.example("gm-2011-04-18")
        """
        if name not in EXAMPLES:
            raise InputError(f"There is no example {name!r}. Choose from {', '.join(EXAMPLES)}.", field="name")
        saved_file = files("pricing.market") / "examples" / f"{name}.json"
        return cls.from_json(saved_file.read_bytes())

    @classmethod
    def from_files(
        cls,
        *paths: str | PathLike[str],
        issuer: str | None = None,
        date: dt.date | str | None = None,
        given: Mapping[str, Any] | None = None,
    ) -> "Case":
        """Build a case from CSV or Excel files, as the data page does.

        `issuer` is a ticker, a name or a part of one; where the files name no one, it names the case. `date` is a
        date or ISO text, and is by default the last on which every market in the files is quoted. An issuer or a
        date that the files do not hold raises `InputError`. `given` has facts for any file that lacks them, as in
        `read_quotes`.

            Case.from_files("cds.xlsx", "prices.csv", issuer="Ford", date="2024-04-08")
        """
        from pricing.intake.case_files import read_case  # it builds on this module

        return read_case(paths, issuer, date, given).case

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        """Open a file that `save` wrote, in this release or an earlier one. Raises InputError for any other file."""
        return cls.from_json(Path(path).read_bytes())

    def save(self, path: str | PathLike[str]) -> None:
        """Write the case, with its choices and fits, to one readable JSON file."""
        Path(path).write_text(self.to_json(), encoding="utf-8")

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read a case from the text of a saved file. Raises InputError for any other text."""
        data = _parse_json(text)
        version = data.pop("format", None) if isinstance(data, dict) else None
        _check_format(version)
        # Format 2 only adds fields. Their defaults say what format 1 meant, except for a premium that the user set.
        case = cls.from_dict(data)
        if version == 1 and case.review.risk_premium != ReviewSettings().risk_premium:
            return case.replace(review=case.review.replace(uses_risk_premium=True))
        return case

    def to_json(self) -> str:
        """Return the text of a saved file, which has one field a line, and one quote a line."""
        fields = {"format": FORMAT} | self.to_dict()
        entries = [_json_entry(name, value) for name, value in fields.items()]
        return "{\n" + ",\n".join(entries) + "\n}\n"

    def fingerprint(self, *, whole: bool = False, bonds: bool = False) -> str:
        """Return a digest of what a fit depends on: the quotes, and the rules that clean the options.

        A saved result is stale once this changes. It covers the `bonds` only if asked, and with `whole` every input and
        choice. Fields at their defaults are left out, so that a new field does not change it.
        """
        if whole:
            ignored_inputs = set()
            included_settings = Workings.model_fields.keys() - RESULTS
        else:
            ignored_inputs = _LABELS | _NEVER_FITTED | (set() if bonds else {"bonds"})
            included_settings = {"chain"}
        data = self.market.model_dump(mode="json", exclude=ignored_inputs, exclude_defaults=True)
        data |= self.workings.model_dump(mode="json", include=included_settings, exclude_defaults=True)
        data["date"] = str(self.date)
        text = json.dumps(data, sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:_FINGERPRINT_LENGTH]

    def provenance(self) -> str:
        """Say where the quotes came from. An example that has been changed no longer claims to be the paper's."""
        examples = [_example(name) for name in EXAMPLES]
        originals = [example for example in examples if example.source == self.source]
        if not originals or any(_have_same_quotes(self, original) for original in originals):
            return self.source
        return f"Changed from the example “{originals[0].issuer}”, so its source no longer holds."


_example = cache(Case.example)


def _have_same_quotes(case: Case, other: Case) -> bool:
    """Tell whether two cases agree in their date, their share price and every table."""
    compared_fields = ("date", "share_price", *MAX_ROWS)
    return all(getattr(case, name) == getattr(other, name) for name in compared_fields)


def _parse_json(text: str | bytes) -> Any:
    if not text.strip():
        raise InputError("The file is empty, so it holds no case.")
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        line = f" (line {error.lineno})" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"The file is not a saved case: it is not valid JSON{line}.") from None


def _check_format(version: object) -> None:
    if type(version) is not int or version < 1:
        raise InputError("The file is not a saved case: it has no format version.")
    if version > FORMAT:
        raise InputError(f"The case has format {version}, and this Firmlens reads up to {FORMAT}. Upgrade to open it.")


def _json_entry(name: str, value: Any) -> str:
    """Write one field of a saved file, indented. A table gets one line for each row."""
    if isinstance(value, list) and value:
        rows = [f"  {json.dumps(row)}" for row in value]
        text = "[\n" + ",\n".join(rows) + "\n]"
    else:
        text = json.dumps(value, indent=2, ensure_ascii=False)
    indented = text.replace("\n", "\n  ")
    return f'  "{name}": {indented}'
