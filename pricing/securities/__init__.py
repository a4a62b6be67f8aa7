"""Bonds, convertibles, and what is written on them, on the share and on the assets. Each has `price(model)`."""

from pricing.securities.bond_options import BondOption, CallableBond, PutableBond
from pricing.securities.bonds import Bond, Guarantee, years_to
from pricing.securities.claims import CompoundCall, DollarInDefault, DownAndOutCall, Heaviside, PreferenceShare
from pricing.securities.convertible import Convertible
from pricing.securities.early_exercise import AmericanOption

__all__ = [
    "AmericanOption",
    "Bond",
    "BondOption",
    "CallableBond",
    "CompoundCall",
    "Convertible",
    "DollarInDefault",
    "DownAndOutCall",
    "Guarantee",
    "Heaviside",
    "PreferenceShare",
    "PutableBond",
    "years_to",
]
