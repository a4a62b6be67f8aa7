"""A fit in detail: its parameters, and its quotes one by one."""

from typing import Any

from components.kit import model_form
from components.kit.items import Number, Table, count
from pricing import Fit
from pricing.analysis.calibration.search_space import assumed_names, free_names
from pricing.models.core.parameters import Role
from pricing.quantities import Unit, tenor_name

_MARKETS = {"cds": "CDS", "bond": "Bonds", "option": "Options"}


def _status(fit: Fit, name: str) -> str:
    """Say in a few words how a parameter came by its value."""
    model_class = type(fit.model)
    declared = fit.model.parameter(name)
    if name in fit.on_bound:
        return "On a bound"
    if name in fit.unpinned:
        return "Not pinned down"
    if name in free_names(model_class, fit.settings):
        if name in fit.intervals or declared.role is Role.SERIES:
            return "Fitted"
        if declared.role is Role.BY_EXPIRY:
            return "Fitted" if "options" in fit.settings.targets else "Held"
        if not declared.over:
            return "Matches the share"
        return "Matches the bonds" if "bonds" in fit.settings.targets else "Matches CDS"
    if declared.relative_to and not declared.rules and name not in fit.settings.fixed:
        return f"Follows the {declared.relative_to}"
    return "Assumed" if name in assumed_names(model_class, fit.settings) else "Held"


def parameters(fit: Fit) -> Table:
    """Tabulate a fit's parameters, each with its interval and its status."""
    rows: list[list[Number | str]] = []
    for entry, value in model_form.numbers(fit.model).items():
        name = model_form.parameter_name(entry)
        value_cell = entry.show(value) if isinstance(value, str) else Number(value, entry.unit)
        interval_cells: list[Number | str] = ["", ""] if fit.intervals else []
        if name in fit.intervals:
            interval_cells = [Number(end, entry.unit) for end in fit.intervals[name]]
        rows.append([entry.label, value_cell, *interval_cells, _status(fit, name)])
    title = f"Parameters of {fit.model.label}"
    if not fit.intervals:
        return Table(title, ["Parameter", "Value", "Status"], rows)
    note = "“From” and “To” give each parameter's range over the fits that are nearly as good."
    return Table(title, ["Parameter", "Value", "From", "To", "Status"], rows, note)


def quotes(fit: Fit) -> Table:
    """Tabulate the market against the model: first the quotes that were fitted, then those that it predicts."""
    fitted_rows = [_quote_row(quote) for quote in fit.quotes.itertuples()]
    predicted_rows = [_quote_row(quote, suffix=", predicted") for quote in fit.predicted.itertuples()]
    header = ["Quote", "Market", "Model", "Miss", "Tolerances"]
    return Table("Market against model", header, fitted_rows + predicted_rows)


def quotes_with_summary(fit: Fit) -> Table:
    """Tabulate the market against the model for a report, whose PDF prints a summary in place of a long table."""
    return quotes(fit)._replace(summary=_misses_by_market(fit))


def _misses_by_market(fit: Fit) -> Table:
    rows: list[list[Number | str]] = []
    for role, table in (("fitted", fit.quotes), ("predicted", fit.predicted)):
        for kind, quoted in table.groupby("kind", sort=False):
            unit = Unit.POINTS if kind == "option" else Unit.BP
            misses = (quoted["model"] - quoted["market"]).abs()
            label = f"{_MARKETS[str(kind)]}, {role}"
            rows.append([label, count(len(quoted)), Number(misses.median(), unit), Number(misses.max(), unit)])
    return Table("Market against model", ["Quotes", "Number", "Typical miss", "Worst miss"], rows)


def _quote_row(quote: Any, suffix: str = "") -> list[Number | str]:
    if quote.kind != "option":
        instrument = "CDS" if quote.kind == "cds" else "spread from bonds"
        unit = Unit.BP
        miss_unit = Unit.BP
    else:
        instrument = f"option at {Unit.MONEY.show(quote.strike)}"
        unit = Unit.PERCENT
        miss_unit = Unit.POINTS
    return [
        f"{tenor_name(quote.maturity)} {instrument}{suffix}",
        Number(quote.market, unit),
        Number(quote.model, unit),
        Number(quote.model - quote.market, miss_unit, signed=True),
        Number(quote.miss, Unit.MULTIPLE, signed=True),
    ]
