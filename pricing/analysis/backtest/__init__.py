"""A back-test: how our measures would have ranked a panel of firms, and how many defaults they would have foreseen."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from pricing.analysis.backtest import measures, statistics
from pricing.analysis.backtest.panel import Outcomes, panel_of
from pricing.analysis.backtest.refit import refit as fit_map
from pricing.analysis.default_rates import naive_distance
from pricing.analysis.screening.history import map_debt
from pricing.analysis.screening.settings import Settings
from pricing.errors import InputError
from pricing.quantities import Array, counted

HORIZONS = (1, 5)

_FEW_FAILED_FIRMS = 30
_SAMPLED = "Predicted over realised means something only if the failures were sampled with the rest, and not chosen."
_IN_SAMPLE = "The refitted map is tested on the rows that it was fitted to, which flatters it."


@dataclass(frozen=True, kw_only=True, eq=False)
class Backtest:
    """A back-test's tables. Each has a `measure` and a `horizon` in years, and its figures are decimals."""

    summary: pd.DataFrame
    deciles: pd.DataFrame
    cap_curves: pd.DataFrame
    coefficients: pd.DataFrame | None = None
    """Those of the refitted map, if one was asked for."""
    notes: list[str]


def backtest(
    firms: pd.DataFrame,
    settings: Settings,
    *,
    horizons: Sequence[int] = HORIZONS,
    since: dt.date | None = None,
    followed_to: dt.date | None = None,
    refit: bool = False,
) -> Backtest:
    """Test each measure on a "firms" table that has a `date` and a `default_date`.

    Args:
        firms: A row for each firm on each date, as `read_quotes` gives it.
        settings: The rate, the default point and any assumed volatility, as for a screen.
        horizons: The whole years within which a default counts.
        since: The first date to test.
        followed_to: The day up to which defaults are known. The default is the last date in the table.
        refit: Whether also to fit the map to this panel.
    """
    panel = panel_of(firms, settings, since, followed_to)
    rows = panel.rows
    distance = naive_distance(rows["equity"], rows["equity_vol"], map_debt(rows, settings))
    panel = replace(panel, rows=rows.assign(distance=distance))
    refitted = fit_map(panel) if refit else None

    parts = []
    notes = list(panel.notes)
    for years in horizons:
        outcomes = panel.outcomes(years)
        if outcomes.failed.all() or not outcomes.failed.any():
            notes.append(f"There is no test over {counted(years, 'years')}, which needs both failures and survivors.")
            continue
        by_measure = measures.scores(outcomes.rows, years, settings, refitted.map if refitted else None)
        parts.append(_at_horizon(outcomes, by_measure, years))
    if not parts:
        raise InputError(f"{notes[-1]} Rows too recent for the whole horizon do not count.")

    notes += [note for part in parts for note in part.notes]
    return Backtest(
        summary=pd.concat([part.summary for part in parts], ignore_index=True),
        deciles=pd.concat([part.deciles for part in parts], ignore_index=True),
        cap_curves=pd.concat([part.cap_curves for part in parts], ignore_index=True),
        coefficients=refitted.coefficients if refitted else None,
        notes=[*notes, _SAMPLED, *([_IN_SAMPLE] if refitted else [])],
    )


def _at_horizon(outcomes: Outcomes, by_measure: dict[str, Array], years: int) -> Backtest:
    """Test every measure on the same rows: those that all can score."""
    is_scored = np.isfinite(list(by_measure.values())).all(axis=0)
    by_measure = {name: scores[is_scored] for name, scores in by_measure.items()}
    failed = outcomes.failed[is_scored]
    firms, _ = pd.factorize(outcomes.rows["firm"].to_numpy()[is_scored])
    failed_firms = np.unique(firms[failed]).size
    sample = {"rows": failed.size, "firms": firms.max() + 1, "failures": failed.sum(), "failed_firms": failed_firms}

    summary = []
    decile_tables = []
    curves = []
    intervals = _with_intervals(by_measure, failed, firms)
    for name, scores in by_measure.items():
        key = {"measure": name, "horizon": years}
        deciles = statistics.deciles(scores, failed)
        figures = intervals[name] | {"caught_in_top_decile": deciles["share_caught"].iloc[0]}
        if name == measures.LEVERAGE:
            deciles = deciles.assign(predicted=np.nan)
        else:
            figures |= _levels(scores, failed, deciles)
        summary.append(key | sample | figures)
        decile_tables.append(pd.DataFrame(key | dict(deciles)))
        curves.append(pd.DataFrame(key | dict(statistics.cap_curve(scores, failed))))

    notes = []
    if not is_scored.all():
        notes.append(f"Left out over {counted(years, 'years')}, as unsolved: {counted((~is_scored).sum(), 'rows')}.")
    if failed_firms < _FEW_FAILED_FIRMS:
        notes.append(
            f"Only {counted(failed_firms, 'firms')} failed within {counted(years, 'years')}: read the intervals."
        )
    return Backtest(
        summary=pd.DataFrame(summary), deciles=pd.concat(decile_tables), cap_curves=pd.concat(curves), notes=notes
    )


def _with_intervals(by_measure: dict[str, Array], failed: np.ndarray, firms: np.ndarray) -> dict[str, dict[str, Any]]:
    """Give each measure's AUC and its defaults predicted over realised, with intervals from drawing whole firms."""
    rankings = {name: statistics.Ranking(scores, failed, firms) for name, scores in by_measure.items()}
    predicted = {name: np.bincount(firms, scores) for name, scores in by_measure.items()}
    realised = np.bincount(firms, failed)

    aucs: dict[str, list[Array]] = {name: [] for name in by_measure}
    ratios: dict[str, list[Array]] = {name: [] for name in by_measure}
    for weights in statistics.firm_draws(realised.size):
        for name in by_measure:
            aucs[name].append(rankings[name].auc(weights))
            with np.errstate(divide="ignore", invalid="ignore"):
                ratios[name].append(predicted[name] @ weights / (realised @ weights))

    figures = {}
    for name in by_measure:
        auc = float(rankings[name].auc(np.ones((realised.size, 1)))[0])
        auc_low, auc_high = statistics.interval(np.concatenate(aucs[name]))
        figures[name] = {"auc": auc, "auc_low": auc_low, "auc_high": auc_high, "accuracy_ratio": 2 * auc - 1}
        if name != measures.LEVERAGE:
            low, high = statistics.interval(np.concatenate(ratios[name]))
            ratio = predicted[name].sum() / realised.sum()
            figures[name] |= {"calibration": ratio, "calibration_low": low, "calibration_high": high}
    return figures


def _levels(probabilities: Array, failed: np.ndarray, deciles: pd.DataFrame) -> dict[str, float]:
    top = deciles.iloc[0]
    brier, skill = statistics.brier(probabilities, failed)
    return {
        "top_decile_predicted": top["predicted"],
        "top_decile_realised": top["realised"],
        "top_decile_calibration": top["predicted"] / top["realised"] if top["realised"] else np.nan,
        "brier": brier,
        "brier_skill": skill,
    }
