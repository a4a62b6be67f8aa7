"""A fit in detail: its parameters, and its quotes one by one."""

from components.kit import model_form
from components.kit.items import Number, Table
from pricing import Fit
from pricing.analysis.calibration.search_space import assumed_names, free_names
from pricing.models.core.parameters import Role
from pricing.quantities import Unit, tenor_name


def _status(fit: Fit, name: str) -> str:
    kind, declared = type(fit.model), fit.model.parameter(name)
    if name in fit.on_bound or name in fit.unpinned:
        return "On a bound" if name in fit.on_bound else "Not pinned down"
    if name in free_names(kind, fit.settings):
        if name in fit.intervals or declared.role is Role.SERIES:
            return "Fitted"
        return "Matches CDS" if declared.over else "Matches the share"
    if declared.relative_to and not declared.rules and name not in fit.settings.fixed:
        return f"Follows the {declared.relative_to}"
    return "Assumed" if name in assumed_names(kind, fit.settings) else "Held"


def parameters(fit: Fit) -> Table:
    rows: list[list[Number | str]] = [
        [
            p.label,
            p.show(value) if isinstance(value, str) else Number(value, p.unit),
            *("" if end is None else Number(end, p.unit) for end in fit.intervals.get(name, (None, None))),
            _status(fit, name),
        ]
        for p, value in model_form.numbers(type(fit.model), fit.model.values()).items()
        for name in [p.name.partition("-")[0]]
    ]
    note = "From and to span the fits that are nearly as good."
    return Table(f"Parameters of {fit.model.label}", ["Parameter", "Value", "From", "To", "Status"], rows, note)


def quotes(fit: Fit) -> Table:
    rows: list[list[Number | str]] = []
    for table in (fit.quotes, fit.predicted):
        for quote in table.itertuples():
            unit, gap = (Unit.BP, Unit.BP) if quote.kind == "cds" else (Unit.PERCENT, Unit.POINTS)
            name = "CDS" if quote.kind == "cds" else f"option at {Unit.MONEY.show(quote.strike)}"
            label = f"{tenor_name(quote.maturity)} {name}" + ", predicted" * (table is fit.predicted)
            misses = (
                Number(quote.model - quote.market, gap, signed=True),
                Number(quote.miss, Unit.MULTIPLE, signed=True),
            )
            rows.append([label, Number(quote.market, unit), Number(quote.model, unit), *misses])
    return Table("Market against model", ["Quote", "Market", "Model", "Miss", "Of the tolerance"], rows)
