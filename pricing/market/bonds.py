"""A case's bonds as a market: each bond's yields and spreads, and the hazard curve that they fit."""

import datetime as dt
import re
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np
import pandas as pd
import scipy

from pricing.errors import InputError
from pricing.market.bond_fit import BondFit, BondList, fit_bonds, why_left_out
from pricing.market.bond_yields import PricedBond, priced_bond
from pricing.market.case import Case
from pricing.market.cds import HazardCurve
from pricing.market.curves import ZeroCurve
from pricing.market.market_data import UNNAMED
from pricing.market.records import BondQuote, CdsQuote
from pricing.quantities import SPREAD, TENOR

__all__ = ["bond_curve", "bond_measures"]

_COLUMNS = ["id", "maturity", "accrued", "street_yield", "yield_to_worst", "z_spread", "par_spread", "basis", "miss"]
_LEAST_SPREAD = 1e-4  # below it the bonds pay nothing for credit, and the rates must be the wrong ones
_TRIAL_HAZARDS = np.append(0, np.geomspace(0.01, 100, 21))
_SECURITY_CODE = re.compile(r"(?=.{12}$)[A-Z]{2,3}\d[A-Z\d]+|[A-Z\d]\d\d[A-Z\d]{5}\d")  # an ISIN or FIGI, or a CUSIP
_NUMBER_IN_WORDS = re.compile(r"\d+(\.\d+)?")


def priced_bonds(case: Case) -> tuple[PricedBond, ...]:
    """Give the case's bonds that have a price and have not matured, in its order."""
    return _priced(case.bonds, case.date, case.zero_curve())


@lru_cache(maxsize=16)
def _priced(quotes: tuple[BondQuote, ...], date: dt.date, rates: ZeroCurve) -> tuple[PricedBond, ...]:
    with np.errstate(all="ignore"):
        bonds = [priced_bond(quote, date, rates) for quote in quotes]
    return tuple(bond for bond in bonds if bond)


def used_bonds(case: Case) -> tuple[PricedBond, ...]:
    """Give the bonds that count towards the curve."""
    return tuple(bond for bond in priced_bonds(case) if not why_left_out(bond))


def _no_default(case: Case, recovery: float) -> HazardCurve:
    rates = case.zero_curve()
    return HazardCurve(tenors=(1.0,), hazards=(0.0,), recovery=recovery, curve=rates, convention=case.cds_terms())


def bond_fit(case: Case, recovery: float) -> BondFit:
    """Fit the case's bonds at a recovery. Fits are remembered, as every view of a case asks for the same few."""
    bonds = used_bonds(case)
    if not bonds:
        reasons = sorted({why_left_out(bond) for bond in priced_bonds(case)})
        if reasons:
            raise InputError(f"No bond can be used: {'; '.join(reasons)}.", field="bonds")
        raise InputError("The case has no bond with a price and time to run.", field="bonds")
    return _remembered_fit(bonds, _no_default(case, recovery), recovery - case.recovery)


_remembered_fit = lru_cache(maxsize=64)(fit_bonds)


def bond_curve(case: Case) -> HazardCurve:
    """Fit a hazard curve to the case's bond prices, at its recovery, on its rates and with its CDS convention.

    Bonds count by their `amount`. Those with under six months to run are left out, and so are those priced above 95
    that can be called more than a year early.

    Returns a `HazardCurve`, as `bootstrap` does. Raises InputError if no bond can be used.
    """
    return bond_fit(case, case.recovery).curve


def bond_spreads(case: Case) -> tuple[CdsQuote, ...]:
    """Give the bond curve's par spreads at its tenors, as quotes to fit. Empty if the bonds pay nothing for credit."""
    if not used_bonds(case):
        return ()
    curve = bond_curve(case)
    spreads = np.minimum(curve.cds_spread(curve.tenors), SPREAD.at_most).tolist()
    if curve.cds_spread(5) < _LEAST_SPREAD:
        return ()
    pairs = zip(curve.tenors, spreads, strict=True)
    return tuple(CdsQuote(tenor=tenor, spread=spread) for tenor, spread in pairs if spread >= _LEAST_SPREAD)


def with_bond_spreads(case: Case) -> Case:
    """Give the case with the bond curve's spreads in place of its CDS, for whatever reads a spread at each tenor."""
    return case.model_copy(update={"cds": bond_spreads(case)})


def bond_name(quote: BondQuote, case: Case) -> str:
    """Name a bond as a trader would, such as "F 4.271% Jan 2027".

    An id in words may tell the seniority or the borrower, so it is added, or stands alone if it has the terms too.
    """
    issuer = case.ticker or ("" if case.issuer == UNNAMED else case.issuer.partition(" ")[0])
    coupon = round(100 * quote.coupon, 4)
    name = f"{issuer} {coupon:g}% {quote.maturity_date:%b %Y}".strip()
    if not quote.id or _SECURITY_CODE.fullmatch(quote.id):
        return name
    first_number = _NUMBER_IN_WORDS.search(quote.id)
    has_coupon = first_number is not None and float(first_number[0]) == coupon
    has_year = f"{quote.maturity_date:%y}" in quote.id
    return quote.id if has_coupon and has_year else f"{name} ({quote.id})"


def bond_measures(case: Case) -> pd.DataFrame:
    """Tabulate each priced bond that has not matured, in the case's order. Yields and spreads are decimals.

    Returns:
        id; maturity, in years to the worse of maturity and the call; accrued, per 100; street_yield; yield_to_worst;
        z_spread; par_spread, the CDS spread on the flat hazard that gives the price; basis, the CDS curve less that;
        miss, the spread over the bond curve, which is positive for a cheap bond; and used, whether it is in that fit.
    """
    bonds = priced_bonds(case)
    template = _no_default(case, case.recovery)
    rows = []
    for bond in bonds:
        yields = [bond.street_yield, bond.yield_to_worst]
        rows.append([bond.quote.id, bond.maturity, bond.accrued, *yields, bond.z_spread, _par_spread(bond, template)])
    table = pd.DataFrame(rows, columns=_COLUMNS[:-2]).reindex(columns=_COLUMNS)
    if bonds and case.cds:
        table["basis"] = _cds_spreads(case, table["maturity"].to_numpy()) - table["par_spread"]
    if used_bonds(case):
        table["miss"] = BondList(bonds, case.recovery).misses(bond_curve(case))
    return table.assign(used=np.array([not why_left_out(bond) for bond in bonds], dtype=bool))


def _cds_spreads(case: Case, maturities: np.ndarray) -> np.ndarray:
    try:
        return np.asarray(case.hazard_curve().cds_spread(np.minimum(maturities, TENOR.at_most)))
    except InputError:  # the assessment says why the CDS give no curve
        return np.full(maturities.size, np.nan)


@lru_cache(maxsize=2048)
def _par_spread(bond: PricedBond, template: HazardCurve) -> float:
    """Give the CDS spread on the least flat hazard that reprices a bond, or NaN if none does."""
    alone = BondList([bond], template.recovery)

    def miss(hazard: float) -> float:
        return float(alone.misses(replace(template, hazards=(hazard,)))[0])

    at_zero = miss(0.0)
    for low, high in pairwise(_TRIAL_HAZARDS):
        if at_zero * miss(high) <= 0:
            flat = replace(template, hazards=(scipy.optimize.brentq(miss, low, high, xtol=1e-10),))
            return float(flat.cds_spread(alone.maturities[0]))
    return np.nan
