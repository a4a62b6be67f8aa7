"""Bonds, and what is written on them and on the firm's assets (Reneby 1998). Each has `price(model)`."""

from pricing.securities.bond_options import BondOption, CallableBond, PutableBond
from pricing.securities.bonds import Bond, Guarantee, years_to
from pricing.securities.claims import CompoundCall, DollarInDefault, DownAndOutCall, Heaviside, PreferenceShare

__all__ = [
    "Bond",
    "BondOption",
    "CallableBond",
    "CompoundCall",
    "DollarInDefault",
    "DownAndOutCall",
    "Guarantee",
    "Heaviside",
    "PreferenceShare",
    "PutableBond",
    "years_to",
]
