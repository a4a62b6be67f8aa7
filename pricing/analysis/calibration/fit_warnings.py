"""What a fit does not settle, and how to say it in plain words."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pricing.analysis.calibration.search import Best, allowance
from pricing.analysis.calibration.search_space import Space, assumed_names
from pricing.market.settings import FitSettings
from pricing.models import Model
from pricing.models.core.parameters import Role
from pricing.quantities import Array, Unit, listed, tenor_name

GOOD_MISS, POOR_MISS = 1.5, 3.0
"""Root-mean-square misses, in tolerances: up to the first a market is matched, and past the second it is not."""

_EDGE = 1e-3
_LOOSE_RATIO, _LOOSE_SHARE = 3.0, 1 / 3


def on_bound(space: Space, best: Best) -> list[str]:
    edges = (space.parameter_of(p) for p, x in zip(space.axes, best.point, strict=True) if min(x, 1 - x) < _EDGE)
    return list(dict.fromkeys(edges))


def intervals(space: Space, best: Best, model: Model) -> dict[str, tuple[float, float]]:
    """Each searched parameter's reach among fits nearly as good, from the curvature at the best one."""
    curvature = best.jacobian.T @ best.jacobian / allowance(best.loss)
    sizes, turn = np.linalg.eigh(curvature)
    reach: Array = np.sqrt(turn**2 @ (1 / np.maximum(sizes, 1e-6)))
    return {
        p.name: (space.value(p, x - width, model.values()), space.value(p, x + width, model.values()))
        for p, x, width in zip(space.axes, best.point, reach, strict=True)
        if p.name not in space.first_place
    }


def unpinned(space: Space, reach: dict[str, tuple[float, float]], model: Model) -> list[str]:
    """Parameters that can triple, or cross a third of their range, with little harm to the fit."""
    return [
        p.name
        for p, (low, high) in zip(space.axes, reach.values(), strict=False)  # coordinates come last, and have none
        if (
            high / low > _LOOSE_RATIO
            if p.log
            else high - low > _LOOSE_SHARE * (space.value(p, 1, model.values()) - space.value(p, 0, model.values()))
        )
    ]


def root_mean_square(values: "pd.Series[float]") -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def miss_warnings(model: Model, quotes: pd.DataFrame) -> Iterator[str]:
    """A sentence for each market that the model fails to match."""
    for kind, rows in quotes.groupby("kind"):
        if (size := root_mean_square(rows["miss"])) <= GOOD_MISS:
            continue
        worst = rows.loc[rows["miss"].abs().idxmax()]
        life = tenor_name(worst["maturity"])
        if kind == "cds":
            market, unit, gap, place = "these CDS spreads", Unit.BP, Unit.BP, life
        else:
            market, unit, gap = "these options", Unit.PERCENT, Unit.POINTS
            place = f"{life}, strike {Unit.MONEY.show(worst['strike'])}"
        verdict = f"cannot fit {market}" if size > POOR_MISS else f"fits {market} only roughly"
        yield (
            f"{model.label} {verdict}: the typical miss is "
            f"{gap.show(root_mean_square(rows['model'] - rows['market']))}, "
            f"or {size:.1f} tolerances. The worst is at {place}, where it gives {unit.show(worst['model'])} "
            f"against a quoted {unit.show(worst['market'])}."
        )


def prediction_warnings(model: Model, predicted: pd.DataFrame) -> Iterator[str]:
    """A sentence if the market that was not fitted disagrees."""
    if len(predicted) and root_mean_square(predicted["miss"]) > POOR_MISS:
        market, unit = (
            ("CDS spreads", Unit.BP) if predicted["kind"].iloc[0] == "cds" else ("option volatilities", Unit.PERCENT)
        )
        yield (
            f"The two markets disagree under this model. It predicts {market} averaging "
            f"{unit.show(predicted['model'].mean())}, "
            f"where the quotes average {unit.show(predicted['market'].mean())}."
        )


def parameter_warnings(model: Model, settings: FitSettings, bound: list[str], loose: list[str]) -> Iterator[str]:
    """Sentences on the parameters that are on a bound, not pinned down, or assumed."""

    if edges := [f"{p.label.lower()} ({p.show(getattr(model, p.name))})" for p in map(model.parameter, bound)]:
        reading = "those as limits, not estimates" if len(edges) > 1 else "that as a limit, not an estimate"
        yield f"The search stopped at the edge of the range for the {listed(edges)}. Read {reading}."
    if labels := [model.parameter(name).label.lower() for name in loose]:
        yield f"The quotes do not pin down the {listed(labels)}: very different values fit nearly as well."
    for declared in (p for p in model.parameters() if p.role is Role.SERIES and p.name not in settings.fixed):
        yield (
            f"The quotes shape the {declared.label.lower()} only near today. Its outer values are assumed equal to "
            "today's, and vary from half to double for the range."
        )
    for declared in (p for p in model.parameters() if p.role is Role.ASSUMED):
        held = f"{declared.label} is held at {declared.unit.exact(getattr(model, declared.name))}"
        if declared.name in assumed_names(type(model), settings):
            span = " to ".join(map(declared.unit.exact, declared.span))
            reason = "because quotes cannot tell it apart from the other parameters"
            yield f"{held}, {reason}. For the range it varies from {span}."
        elif declared.name in settings.fixed:
            yield f"{held}, as you chose. Quotes cannot confirm that, and the range takes it as known."
