"""One scenario over a list of firms: which shock each firm takes, and what that does to its inputs."""

import pandas as pd

from pricing.analysis.screening.noted import first_few
from pricing.analysis.screening.settings import SHOCKS, Settings
from pricing.errors import InputError
from pricing.market.settings import Shock

_DEBTS = ["debt", "total_debt", "short_debt", "long_debt"]


def shock_groups(firms: pd.DataFrame, settings: Settings) -> list[tuple[pd.Index, Shock]]:
    """Part the firms by the shock that they take. Raises InputError for a sector that the list does not have."""
    sectors = firms["sector"].str.casefold()
    takes_the_general_shock = pd.Series(True, index=firms.index)
    groups = []
    for sector in settings.sector_shocks:
        in_sector = (sectors == sector.casefold()) & takes_the_general_shock
        if not in_sector.any():
            raise InputError(f"The list has no sector “{sector:.40}”. {_sectors_in_words(firms)}", field="sector")
        groups.append((firms.index[in_sector], settings.shock_of(sector)))
        takes_the_general_shock &= ~in_sector
    if takes_the_general_shock.any():
        groups.append((firms.index[takes_the_general_shock], settings.shock))
    return groups


def _sectors_in_words(firms: pd.DataFrame) -> str:
    sectors = firms["sector"].dropna()
    return f"It has {first_few(sectors)}." if len(sectors) else "It names no sectors."


def shocks_by_firm(firms: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Give each firm's shock, with a column for each of `SHOCKS`."""
    shocks = pd.DataFrame(0.0, index=firms.index, columns=list(SHOCKS))
    for rows, shock in shock_groups(firms, settings):
        shocks.loc[rows] = [getattr(shock, name) for name in SHOCKS]
    return shocks


def after_shocks(firms: pd.DataFrame, shocks: pd.DataFrame) -> pd.DataFrame:
    """Move the equity, the volatility and the debts of prepared firms by their shocks."""
    shocks = shocks.loc[firms.index]
    debts = {name: firms[name] * (1 + shocks["debt"]) for name in _DEBTS}
    equity = firms["equity"] * (1 + shocks["share"])
    equity_vol = firms["equity_vol"] * (1 + shocks["vol"])
    return firms.assign(equity=equity, equity_vol=equity_vol, **debts)
