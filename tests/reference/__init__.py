from pathlib import Path

import pandas as pd


def rows(name):
    return list(pd.read_csv(Path(__file__).parent / f"{name}.csv").itertuples())
