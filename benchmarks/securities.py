"""A convertible against QuantLib's tree, its page's work, and a long list of bonds."""

from collections.abc import Iterator
from itertools import count

import QuantLib as ql
from plotly.io.json import to_json_plotly

from benchmarks.measure import seconds
from benchmarks.row import Figure, Row, Trial
from components.kit import item_cards
from components.review import convertible
from components.securities import sources, term_sheet
from pricing import Case
from pricing.market.bonds import bond_curve
from pricing.models import JDCEV
from pricing.securities import Convertible
from pricing.securities.early_exercise import jump_model
from tests.pricing.bond_lists import bond_case

_ACCURACY = 0.001  # per 100
_CALL_MONTHS = range(24, 60, 6)
_TREE_STEPS = range(500, 12_001, 500)


def _tree_price(steps: int) -> float:
    """Price the bond of Ayache, Forsyth and Vetzal (2003), callable on coupon dates.

    With no recovery, their model is one without default at the rate plus the hazard.
    """
    today = ql.Date(15, 1, 2024)
    ql.Settings.instance().evaluationDate = today
    days = ql.Thirty360(ql.Thirty360.BondBasis)
    maturity = today + ql.Period("5Y")
    rights = ql.CallabilitySchedule()
    for months in _CALL_MONTHS:
        day = today + ql.Period(months, ql.Months)
        rights.append(ql.Callability(ql.BondPrice(110, ql.BondPrice.Clean), ql.Callability.Call, day))
        if months == 36:
            rights.append(ql.Callability(ql.BondPrice(105, ql.BondPrice.Clean), ql.Callability.Put, day))
    dates = ql.MakeSchedule(today, maturity, ql.Period("6M"), convention=ql.Unadjusted)
    exercise = ql.AmericanExercise(today, maturity)
    bond = ql.ConvertibleFixedCouponBond(exercise, 1.0, rights, today, 0, [0.08], days, dates, 100.0)
    process = ql.BlackScholesProcess(
        ql.QuoteHandle(ql.SimpleQuote(100)),
        ql.YieldTermStructureHandle(ql.FlatForward(today, 0.07, days)),
        ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), 0.2, days)),
    )
    bond.setPricingEngine(ql.BinomialCRRConvertibleEngine(process, steps, ql.QuoteHandle(ql.SimpleQuote(0))))
    return float(bond.NPV())


def _against_the_tree() -> Iterator[Figure]:
    """The tree gets the fewest steps from which it stays as accurate as we are for three sizes running."""
    share = JDCEV(spot=100, rate=0.05, vol=0.2, beta=0, base_hazard=0.02, hazard_loading=0)
    calls = [(months / 12, months / 12, 110) for months in _CALL_MONTHS]
    bond = Convertible(5, 0.08, 2, 0, conversion_ratio=1, calls=calls, puts=[(3, 105)])
    exact = _tree_price(30_000)
    assert abs(bond.price(share) - exact) < _ACCURACY, (bond.price(share), exact)
    holds = [abs(_tree_price(steps) - exact) < _ACCURACY for steps in _TREE_STEPS]
    steps = next(steps for at, steps in enumerate(_TREE_STEPS) if all(holds[at : at + 3]))
    ours = seconds(lambda: bond.price(share), 20)
    theirs = seconds(lambda: _tree_price(steps), 5)
    yield Figure("A convertible to 0.001", 1000 * ours, "ms")
    yield Figure(f"QuantLib's tree of {steps:,} steps, over that", theirs / ours, "×", target=5, at_least=True)


def _term_sheet() -> Iterator[Figure]:
    case = Case.example("gm-2011-04-18")
    firm, _ = sources.choose_firm(sources.usual(case, term_sheet.KEY), case, term_sheet.KEY)
    stored_case = case.to_dict()
    shown = term_sheet.texts(term_sheet.example(case))
    changes = count()

    def change_a_term() -> None:
        opened = Case.from_dict(stored_case)
        terms, _ = term_sheet.read(shown | {"coupon": str(3 + next(changes) / 100)})
        assert terms
        pricer = sources.pricer(firm, opened)
        sources.warnings(firm, pricer, opened)
        to_json_plotly(item_cards.cards(convertible.items(terms, opened, jump_model(pricer.credit))))

    time = seconds(change_a_term, 15)
    yield Figure("A soft-call convertible's page, with its Greeks and hedge", 1000 * time, "ms", target=150)


def rows() -> Iterator[Row | Trial]:
    """List the convertible and the bond curve."""
    yield Trial("Securities: a convertible against its peer", _against_the_tree)
    yield Trial("Securities: a convertible's page", _term_sheet)
    case = bond_case(93)
    moves = count(1)

    def fit() -> None:
        """Each price is off its curve, and new, so that no cache answers."""
        scatter = 0.3 + next(moves) / 1000
        bonds = [bond.replace(price=(bond.price or 0) + scatter * (at % 5 - 2)) for at, bond in enumerate(case.bonds)]
        bond_curve(case.replace(bonds=bonds))

    yield Row("Securities: 93 bonds fitted", fit, 0.3)
