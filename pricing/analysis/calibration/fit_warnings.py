"""What a fit does not settle, and how to say it in plain words."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pricing.analysis.calibration.search import Best, allowance
from pricing.analysis.calibration.search_space import Space, assumed_names, searched_span
from pricing.analysis.calibration.targets import seen_by
from pricing.market import Case
from pricing.market.settings import FitSettings
from pricing.models import Model
from pricing.models.core.parameters import Role
from pricing.quantities import Array, Unit, listed, tenor_name

_FAR_RECOVERY = 0.2001  # beyond the range that the assessment varies
GOOD_MISS = 1.5
"""Up to this root-mean-square miss, in tolerances, a market is matched."""
POOR_MISS = 3.0
"""Past this root-mean-square miss, in tolerances, a market is not matched even roughly."""

_EDGE = 1e-3  # of an axis
_LEAST_CURVATURE = 1e-6  # gives a flat direction a reach that is finite, yet far past the cube
_LOOSE_RATIO = 3.0
_LOOSE_SHARE = 1 / 3


def on_bound(space: Space, best: Best) -> list[str]:
    """Name the parameters that stopped at an end of their axis."""
    names = []
    for axis, position in zip(space.axes, best.point, strict=True):
        if min(position, 1 - position) < _EDGE:
            names.append(space.parameter_of(axis))
    return list(dict.fromkeys(names))


def intervals(space: Space, best: Best, model: Model) -> dict[str, tuple[float, float]]:
    """Find each searched parameter's reach among fits nearly as good, from the curvature at the best one."""
    curvature = best.jacobian.T @ best.jacobian / allowance(best.loss)
    eigenvalues, eigenvectors = np.linalg.eigh(curvature)
    half_widths: Array = np.sqrt(eigenvectors**2 @ (1 / np.maximum(eigenvalues, _LEAST_CURVATURE)))

    values = model.values()
    reach = {}
    for axis, position, half_width in zip(space.axes, best.point, half_widths, strict=True):
        if axis.name not in space.start_coordinates:
            low = space.value(axis, position - half_width, values)
            high = space.value(axis, position + half_width, values)
            reach[axis.name] = (low, high)
    return reach


def unpinned(space: Space, reach: dict[str, tuple[float, float]], model: Model) -> list[str]:
    """Name the parameters that can triple, or cross a third of their range, with little harm to the fit."""
    values = model.values()
    names = []
    for name, (low, high) in reach.items():
        parameter = model.parameter(name)
        if parameter.log:
            is_loose = high / low > _LOOSE_RATIO
        else:
            whole_range = space.value(parameter, 1, values) - space.value(parameter, 0, values)
            is_loose = high - low > _LOOSE_SHARE * whole_range
        if is_loose:
            names.append(name)
    return names


def root_mean_square(values: "pd.Series[float]") -> float:
    """Give the square root of the mean of the squares."""
    return float(np.sqrt(np.mean(np.square(values))))


def miss_warnings(model: Model, quotes: pd.DataFrame) -> Iterator[str]:
    """Give a sentence for each market that the model fails to match."""
    for quote_kind, rows in quotes.groupby("kind"):
        miss = root_mean_square(rows["miss"])
        if miss <= GOOD_MISS:
            continue
        worst = rows.loc[rows["miss"].abs().idxmax()]
        worst_quote = tenor_name(worst["maturity"])
        if quote_kind != "option":
            market = "these CDS spreads" if quote_kind == "cds" else "the bonds' spreads"
            unit = error_unit = Unit.BP
        else:
            market = "these options"
            unit = Unit.PERCENT
            error_unit = Unit.POINTS
            worst_quote += f", strike {Unit.MONEY.show(worst['strike'])}"
        verdict = f"cannot fit {market}" if miss > POOR_MISS else f"fits {market} only roughly"
        error = root_mean_square(rows["model"] - rows["market"])
        yield (
            f"{model.label} {verdict}: the typical miss is {error_unit.show(error)}, or {miss:.1f} tolerances. "
            f"The worst is at {worst_quote}, where it gives {unit.show(worst['model'])} "
            f"against a quoted {unit.show(worst['market'])}."
        )


def prediction_warnings(model: Model, predicted: pd.DataFrame) -> Iterator[str]:
    """Give a sentence for each market that was not fitted, and disagrees."""
    for quote_kind, rows in predicted.groupby("kind"):
        if root_mean_square(rows["miss"]) <= POOR_MISS:
            continue
        market = {"cds": "CDS spreads", "bond": "bond spreads", "option": "option volatilities"}[str(quote_kind)]
        unit = Unit.PERCENT if quote_kind == "option" else Unit.BP
        yield (
            f"The two markets disagree under this model. It predicts {market} averaging "
            f"{unit.show(rows['model'].mean())}, "
            f"where the quotes average {unit.show(rows['market'].mean())}."
        )


def parameter_warnings(model: Model, settings: FitSettings, bound: list[str], loose: list[str]) -> Iterator[str]:
    """Give sentences on the parameters that are on a bound or not pinned down."""
    if bound:
        yield _bound_warning(model, bound)
    if loose:
        labels = [model.parameter(name).label.lower() for name in loose]
        yield f"The quotes do not pin down the {listed(labels)}: very different values fit nearly as well."
    if any(model.parameter(name).prior_width for name in loose):
        yield "Where the quotes are silent, the fit leans towards typical values. The range is judged without them."
    for parameter in model.parameters():
        if parameter.role is Role.SERIES and parameter.name not in settings.fixed:
            yield (
                f"The quotes shape the {parameter.label.lower()} only near today. Its outer values are assumed equal "
                "to today's, and vary from half to double for the range."
            )


def _bound_warning(model: Model, bound: list[str]) -> str:
    stopped = []
    for name in bound:
        parameter = model.parameter(name)
        stopped.append(f"{parameter.label.lower()} ({parameter.show(getattr(model, name))})")
    reading = "those as limits, not estimates" if len(stopped) > 1 else "that as a limit, not an estimate"
    return f"The search stopped at the edge of the range for the {listed(stopped)}. Read {reading}."


def has_far_recovery(model: Model, case: Case) -> bool:
    """Tell whether the model's creditors recover so much more or less than the case's that its probability differs."""
    return abs(float(model.recovery_rate()) - case.recovery) > _FAR_RECOVERY


def recovery_warnings(model: Model, settings: FitSettings, case: Case) -> Iterator[str]:
    """Give a sentence if a fit to spreads implies a recovery far from the case's, as its probability then differs."""
    recovery = float(model.recovery_rate())
    is_fitted_to_spreads = bool({"cds", "bonds"} & set(settings.targets))
    if is_fitted_to_spreads and has_far_recovery(model, case):
        yield (
            f"This firm's creditors recover {recovery:.0%}, against the {case.recovery:.0%} that the case assumes. "
            "The same spreads then give a different probability of default. Quote the overview's."
        )


def assumption_warnings(model: Model, settings: FitSettings, case: Case) -> Iterator[str]:
    """Give a sentence for each held parameter that quotes cannot identify."""
    assumed = assumed_names(type(model), settings)
    reasons = model.reasons(seen_by(case, settings.targets))
    for parameter in model.parameters():
        if parameter.role is not Role.ASSUMED:
            continue
        value = getattr(model, parameter.name)
        is_money = parameter.unit is Unit.MONEY
        held = f"{parameter.label} is held at {parameter.show(value) if is_money else parameter.unit.exact(value)}"
        if parameter.name in assumed:
            span = " to ".join(map(parameter.unit.exact, searched_span(parameter, case)))
            if is_money:
                span += " times the share price"
            reason = reasons.get(parameter.name, "because quotes cannot tell it apart from the other parameters")
            yield f"{held}, {reason}. For the range it varies from {span}."
        elif parameter.name in settings.fixed:
            yield f"{held}, as you chose. Quotes cannot confirm that, and the range takes it as known."
