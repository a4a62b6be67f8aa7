"""A back-test's results as figures, charts and tables, and as files."""

import numpy as np
import pandas as pd

from components.kit.charts.base import Axis, Plot
from components.kit.items import Chart, Headline, Item, Number, Table, Text, count, percent
from components.kit.spreadsheets import Workbook, csv_file
from components.kit.theme import INK, MUTED, SERIES, model_colour
from pricing.analysis.backtest import Backtest
from pricing.analysis.backtest.measures import LEVERAGE, MAP, REFITTED
from pricing.models import MODELS
from pricing.quantities import Unit, counted

_OWN_COLOURS = {MAP: SERIES[2], REFITTED: SERIES[3], LEVERAGE: MUTED}
_MODEL_COLOURS = {model.label: model_colour(key) for key, model in MODELS.items()}
_LOG_SCALE = {"type": "log", "dtick": 1, "tickformat": "~r"}
_LEAST_RATE = 1e-4  # where the log axes begin
_NOTES_WIDTH = 140  # letters


def items(result: Backtest, years: int) -> list[Item]:
    """Show one horizon of a back-test."""
    summary = result.summary[result.summary["horizon"] == years]
    notes = Text("What to know", result.notes)
    if summary.empty:
        return [notes]
    deciles = result.deciles[result.deciles["horizon"] == years]
    curves = result.cap_curves[result.cap_curves["horizon"] == years]
    failure_rate = summary["failures"].iloc[0] / summary["rows"].iloc[0]
    shown: list[Item] = [
        _headline(summary.iloc[0], years),
        _summary_table(summary),
        _cap_chart(curves, failure_rate),
        _calibration_chart(deciles),
        _decile_table(deciles[deciles["measure"] == MAP]),
        notes,
    ]
    if result.coefficients is not None:
        shown.append(_coefficient_table(result.coefficients))
    return shown


def _span(low: float, high: float, places: int) -> str:
    return f"{low:.{places}f} to {high:.{places}f}" if np.isfinite(low) else "–"


def _headline(of_map: pd.Series, years: int) -> Headline:
    ratio_span = _span(of_map["calibration_low"], of_map["calibration_high"], 2)
    return Headline(
        [
            ("Rows tested", f"{of_map['rows']:,}", f"of {counted(of_map['firms'], 'firms')}"),
            ("Firms that failed", f"{of_map['failed_firms']:,}", f"within {counted(years, 'years')} of a row"),
            ("The map's AUC", f"{of_map['auc']:.3f}", f"95%: {_span(of_map['auc_low'], of_map['auc_high'], 2)}"),
            ("Predicted over realised", Unit.MULTIPLE.show(of_map["calibration"]), f"95%: {ratio_span}"),
            ("Caught in the riskiest tenth", f"{of_map['caught_in_top_decile']:.0%}", "of the failures"),
        ]
    )


def _summary_table(summary: pd.DataFrame) -> Table:
    rows: list[list[Number | str]] = []
    for row in summary.itertuples():
        rows.append(
            [
                row.measure,
                Number(row.auc, Unit.NUMBER),
                _span(row.auc_low, row.auc_high, 2),
                Number(row.accuracy_ratio, Unit.NUMBER),
                percent(row.caught_in_top_decile),
                Number(row.calibration, Unit.MULTIPLE),
                Number(row.top_decile_calibration, Unit.MULTIPLE),
                Number(round(row.brier_skill, 3), Unit.NUMBER),
            ]
        )
    header = ["Measure", "AUC", "Its 95% interval", "Accuracy ratio", "Caught in top tenth"]
    header += ["Predicted over realised", "In top tenth", "Brier skill"]
    note = (
        "AUC is the chance that a firm that failed scored above one that did not. Intervals come from drawing whole "
        "firms 500 times. With a Brier skill below zero, one rate for every firm would do better."
    )
    return Table("Each measure", header, rows, note)


def _colour(measure: str) -> str:
    return _OWN_COLOURS.get(measure) or _MODEL_COLOURS[measure.partition(",")[0]]


def _visible(measure: str) -> bool | str:
    """Draw the maps, Merton's real-world figure and leverage. The legend brings in the others."""
    return "legendonly" if measure.endswith("risk-neutral") else True


def _cap_chart(curves: pd.DataFrame, failure_rate: float) -> Chart:
    plot = Plot(Axis("Rows, riskiest first (%)", Unit.PERCENT), Axis("Failures caught (%)", Unit.PERCENT))
    for measure, curve in curves.groupby("measure", sort=False):
        plot.line(measure, curve["share_of_rows"], curve["share_caught"], _colour(measure), visible=_visible(measure))
    plot.line("Perfect", [0, failure_rate, 1], [0, 1, 1], INK, "dot")
    plot.line("By chance", [0, 1], [0, 1], MUTED, "dash")
    return Chart("How well each ranks the firms", plot.figure())


def _calibration_chart(deciles: pd.DataFrame) -> Chart:
    plot = Plot(Axis("Predicted, by tenth (%, log scale)", Unit.PERCENT), Axis("Realised (%, log scale)", Unit.PERCENT))
    plot.layout["xaxis"] |= _LOG_SCALE
    plot.layout["yaxis"] |= _LOG_SCALE
    drawable = deciles[(deciles["predicted"] > _LEAST_RATE) & (deciles["realised"] > 0)]
    for measure, tenths in drawable.groupby("measure", sort=False):
        plot.markers(measure, tenths["predicted"], tenths["realised"], _colour(measure), visible=_visible(measure))
    plot.line("Exact", [_LEAST_RATE, 1], [_LEAST_RATE, 1], MUTED, "dash")
    return Chart("How near each comes to the rate", plot.figure())


def _decile_table(deciles: pd.DataFrame) -> Table:
    rows: list[list[Number | str]] = []
    for tenth in deciles.itertuples():
        rates = [percent(rate) for rate in (tenth.predicted, tenth.realised, tenth.share_caught)]
        rows.append([str(tenth.decile), count(tenth.rows), *rates])
    return Table("The map by tenths, riskiest first", ["Tenth", "Rows", "Predicted", "Realised", "Caught so far"], rows)


def _coefficient_table(coefficients: pd.DataFrame) -> Table:
    rows: list[list[Number | str]] = []
    for row in coefficients.itertuples():
        rows.append(
            [row.coefficient, *(Number(value, Unit.NUMBER) for value in (row.value, row.low, row.high, row.standard))]
        )
    note = "The log odds of failure within T years are a + b ln T − (c − e ln T) √d. From and to span 95%."
    return Table("The refitted map", ["Coefficient", "This panel", "From", "To", "Standard"], rows, note)


def as_file(result: Backtest, suffix: str) -> bytes:
    """Write a back-test. A ".csv" has the summary, and an ".xlsx" every table with the notes."""
    if suffix == ".csv":
        return csv_file(result.summary)
    tables = {"Summary": result.summary, "Deciles": result.deciles, "CAP curves": result.cap_curves}
    if result.coefficients is not None:
        tables["Refitted map"] = result.coefficients
    book = Workbook()
    for name, table in tables.items():
        book.sheet(name)
        book.table("", list(table.columns), table.itertuples(index=False))
    book.sheet("Notes", _NOTES_WIDTH)
    book.rows([note] for note in result.notes)
    return book.close()
