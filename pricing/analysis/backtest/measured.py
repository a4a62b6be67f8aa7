"""Our own back-tests, on three panels of US firms. The panels are not ours to give out, so only results are kept."""

from importlib.resources import files
from typing import NamedTuple

import pandas as pd

from pricing.analysis.backtest import Backtest


class Sample(NamedTuple):
    """A panel that we tested on."""

    title: str
    notes: tuple[str, ...]


SAMPLES = {
    "random": Sample(
        "Random US firms, 2000 to 2015",
        (
            "200 firms were drawn at random each year from CRSP and Compustat, and most are small. Only bankruptcies "
            "count, and a firm that merged or was delisted counts as surviving.",
            "The map was fitted on this panel from 1980, so here it is tested on rows that it has seen. Fitted only to "
            "outcomes up to 2000, it foresees 0.85 times the later failures over one year, and 1.24 times over five.",
        ),
    ),
    "bankruptcies": Sample(
        "US listed firms, 1999 to 2018",
        (
            "The data are those of Lombardo, Pellegrino, Adosoglou, Cagnoni, Pardalos and Poggi (2022), under CC BY "
            "4.0. The map never saw them.",
            "They have no volatility, so every firm gets 50% and only leverage ranks them. That also sets the models' "
            "levels. The years to 2002 list too few failures.",
        ),
    ),
    "chapter-11": Sample(
        "Large US firms, 2016 to 2026",
        (
            "123 members of the S&P 500 and 11 firms that filed for Chapter 11, by month. The map never saw them.",
            "The failures were chosen and not sampled, so the ranking is flattered and the levels mean nothing.",
        ),
    ),
}


def measured(sample: str) -> Backtest:
    """Return our results on one of the `SAMPLES`."""

    def table(name: str) -> pd.DataFrame:
        with (files("pricing.analysis.backtest") / "results" / f"{name}.csv").open("rb") as file:
            rows = pd.read_csv(file)
        return rows[rows["sample"] == sample].drop(columns="sample")

    notes = list(SAMPLES[sample].notes)
    return Backtest(summary=table("summary"), deciles=table("deciles"), cap_curves=table("cap_curves"), notes=notes)
