"""The case's bonds as a trader's screen shows them. Securities and the report both show these items."""

import numpy as np
import pandas as pd

from components.kit.charts import bonds as bond_charts
from components.kit.items import Chart, Headline, Item, Number, Table, Text, bp, count, money, percent
from pricing import Case
from pricing.analysis.assessment.bonds import bond_evidence
from pricing.analysis.assessment.cds import cds_evidence
from pricing.analysis.assessment.evidence import HEADLINE_HORIZON, Evidence
from pricing.analysis.phrases import percent_range, whole_percent
from pricing.market.bond_fit import why_left_out
from pricing.market.bond_warnings import FEWEST_RATES
from pricing.market.bonds import bond_fit, bond_measures, bond_name, priced_bonds
from pricing.quantities import Unit

_NAMED = 3  # at each end
_BUCKET_ENDS = {"Up to 1": 1, "1 to 3": 3, "3 to 5": 5, "5 to 10": 10, "Over 10": np.inf}
_LEAST_MISS = 0.0003
_LEAST_SIZE = 0.1  # of the largest issue: a smaller one's price is often stale, and cannot be dealt on


def items(case: Case) -> list[Item]:
    """Show the bond curve, the rich and cheap bonds and every bond's figures. Empty if no bond has a price."""
    bonds = priced_bonds(case)
    if not bonds:
        return []
    table = bond_measures(case).assign(
        name=[bond_name(bond.quote, case) for bond in bonds],
        price=[bond.quote.price for bond in bonds],
        amount=[bond.quote.amount or np.nan for bond in bonds],
        reason=[why_left_out(bond) for bond in bonds],
    )
    evidence = bond_evidence(case)
    notes = Text("What to know", [evidence.explanation, *evidence.warnings])
    if evidence.curve is None:
        return [notes, _screen(table)]
    chart = Chart("Bonds around their curve", bond_charts.spreads(case))
    return [_headline(case, evidence, table), chart, _rich_and_cheap(table), _screen(table), notes]


def _headline(case: Case, evidence: Evidence, table: pd.DataFrame) -> Headline:
    fit = bond_fit(case, case.recovery)
    spread = float(fit.curve.cds_spread(HEADLINE_HORIZON))
    figures = [("5-year spread", Unit.BP.show(spread), f"from {table['used'].sum()} of {len(table)} bonds")]
    default = evidence.at(HEADLINE_HORIZON)
    if default and default.value is not None:
        span = percent_range(default.low, default.high)
        figures.append(("5-year default probability", whole_percent(default.value), f"risk-neutral; {span}"))
    cds_curve = cds_evidence(case).curve
    if cds_curve:
        basis = float(cds_curve.cds_spread(HEADLINE_HORIZON)) - spread
        note = "CDS less bonds" if len(case.rates) >= FEWEST_RATES else "rough: too few riskless rates"
        figures.append(("5-year basis", Unit.BP.show(basis, signed=True), note))
    figures.append(("Typical miss", Unit.BP.show(fit.scatter), "of a bond from the curve"))
    return Headline(figures)


def _rich_and_cheap(table: pd.DataFrame) -> Item:
    is_small = table["amount"] < _LEAST_SIZE * table["amount"].max()
    dealt = table[table["used"] & ~is_small].sort_values("miss", ascending=False)
    cheap = dealt[dealt["miss"] > _LEAST_MISS].head(_NAMED)
    rich = dealt[dealt["miss"] < -_LEAST_MISS].tail(_NAMED)
    rows: list[list[Number | str]] = []
    for verdict, bonds in (("Cheap", cheap), ("Rich", rich)):
        rows += [[bond.name, verdict, money(bond.price), bp(bond.miss, signed=True)] for bond in bonds.itertuples()]
    if not rows:
        return Text("Rich and cheap", [f"No sizeable bond lies more than {Unit.BP.show(_LEAST_MISS)} from the curve."])
    note = "Small issues are not named, as their prices are often stale." if is_small.any() else ""
    return Table("Rich and cheap", ["Bond", "Looks", "Price", "Over the curve"], rows, note)


def _screen(table: pd.DataFrame) -> Table:
    """List the largest issues first, or the shortest if no amount is known."""
    table = table.sort_values(["amount", "maturity"], ascending=[False, True])
    has_basis = table["basis"].notna().any()
    rows: list[list[Number | str]] = []
    for bond in table.astype(object).where(table.notna(), None).itertuples():
        yields = [percent(bond.street_yield), percent(bond.yield_to_worst)]
        basis = [bp(bond.basis, signed=True)] if has_basis else []
        spreads = [bp(bond.z_spread), *basis, bp(bond.miss, signed=True)]
        name = bond.name if bond.used else f"{bond.name} *"
        rows.append([name, Number(round(bond.maturity, 1), Unit.NUMBER), money(bond.price), *yields, *spreads])
    basis_header = ["Basis"] if has_basis else []
    header = ["Bond", "Years", "Price", "Street yield", "Yield to worst", "Z-spread", *basis_header, "Over the curve"]
    notes = []
    if has_basis:
        notes.append("The basis is the CDS spread less the bond's par spread, so a cheap bond's is negative.")
    reasons = sorted(set(table["reason"]) - {""})
    if reasons:
        notes.append(f"* Left out of the curve: {'; '.join(reasons)}.")
    return Table("Each bond", header, rows, " ".join(notes), summary=_by_maturity(table))


def _by_maturity(table: pd.DataFrame) -> Table:
    """Sum the list up in a row for each range of maturities."""
    used = table[table["used"]]
    buckets = pd.cut(used["maturity"], [0, *_BUCKET_ENDS.values()], labels=list(_BUCKET_ENDS))
    rows: list[list[Number | str]] = []
    for bucket, bonds in used.groupby(buckets, observed=True):
        spreads = bonds["z_spread"]
        middle = [money(bonds["price"].median()), percent(bonds["yield_to_worst"].median()), bp(spreads.median())]
        rows.append([str(bucket), count(len(bonds)), *middle, bp(spreads.min()), bp(spreads.max())])
    header = ["Years to run", "Bonds", "Price", "Yield to worst", "Z-spread", "Tightest", "Widest"]
    return Table("The bonds by maturity", header, rows, "These are medians over the bonds in the curve.")
