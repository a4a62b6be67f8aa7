"""What several commands do with their arguments: read a file, read numbers, guard the inputs and print notes."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from pricing import InputError, read_quotes
from pricing.analysis import screening
from pricing.analysis.screening.settings import SHOCKS
from pricing.market.records import Record
from pricing.readers import Quotes, cells


def read_file(arguments: Namespace, kind: str | None) -> Quotes:
    return read_quotes(
        arguments.file,
        kind,
        columns=dict(arguments.column),
        units=dict(arguments.unit),
        given=dict(arguments.given),
        day_first=arguments.day_first,
        header_row=arguments.header_row,
        sheet=arguments.sheet,
        encoding=arguments.encoding,
    )


def print_notes(notes: list[str]) -> None:
    sys.stderr.writelines(f"{note}\n" for note in notes)


def check_not_an_input(output: Path, inputs: Sequence[str]) -> None:
    if output.exists() and any(map(output.samefile, inputs)):
        raise InputError(f"{output} is one of the inputs. Choose another name for the output.")


def decimal(text: str) -> float | str:
    """Read 0.04, 4% or 400bp as a decimal. Other text is left for the setting to refuse."""
    try:
        value, unit = cells.number(text)
    except ValueError:
        return text
    return value / cells.SCALES[unit] if unit else value


def given_quantities(arguments: Namespace, record: type[Record]) -> dict[str, object]:
    """Gather the fields of a record that were given as options. The rest keep their defaults."""
    given: dict[str, object] = {}
    for name in record.model_fields:
        text = getattr(arguments, name, None)
        if isinstance(text, str) and text:
            given[name] = decimal(text) if name in record.quantities else text
    return given


def screen_settings(arguments: Namespace) -> screening.Settings:
    """Gather a screen's settings, with its shock for all and its shocks by sector."""
    shocks: dict[str, dict[str, float | str]] = {"": {}}
    for key, text in getattr(arguments, "shock", []):
        sector, _, name = key.rpartition(":")
        if name not in SHOCKS:
            raise InputError(f"There is no shock {name}. Choose from {', '.join(SHOCKS)}.")
        shocks.setdefault(sector, {})[name] = decimal(text)
    for_all = shocks.pop("")
    given = given_quantities(arguments, screening.Settings)
    return screening.Settings.from_dict(given | {"shock": for_all, "sector_shocks": shocks})
