"""The most that default can be worth, read from the cheapest puts with no model.

If default leaves the share worthless, a put pays its whole strike in default. Its price is therefore at least the
discounted strike times the probability of default by its expiry: PD <= ask / (K D). Puts give no floor, and say
nothing of the time after the last expiry.
"""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from pricing.market.case import Case
from pricing.market.cds import Credit
from pricing.market.options import option_chain
from pricing.market.records import OptionQuote
from pricing.numerics import black
from pricing.quantities import Unit, spoken_date

_SLACK = 1.02
"""A model within 2% of a ceiling respects it. One that reprices the very put lands on it, give or take rounding."""


@dataclass(frozen=True, kw_only=True)
class Ceiling:
    """The greatest risk-neutral probability of default by `horizon` years, and the put that sets it."""

    horizon: float
    expiry: dt.date
    probability: float
    strike: float
    price: float
    quoted: bool
    """Whether `price` is a quoted ask. If not, it is the put's value at a quoted volatility."""

    def described(self) -> str:
        """Name the put behind the ceiling, such as "the put struck at 25.00 and offered at 0.27"."""
        strike = Unit.MONEY.show(self.strike)
        price = f"{self.price:,.2f}" if self.price >= 0.01 else Unit.MONEY.show(self.price)
        if self.quoted:
            return f"the put struck at {strike} and offered at {price}"
        return f"a put struck at {strike}, worth {price} at its quoted volatility"


def put_ceilings(case: Case) -> list[Ceiling]:
    """Return the ceilings that the case's options set, earliest first.

    Default by one date implies default by every later one, so an expiry is left out if a later one caps it lower.
    """
    candidates = _from_asks(case) + _from_volatilities(case)
    latest_first = sorted(candidates, key=lambda ceiling: (-ceiling.horizon, ceiling.probability))
    binding = []
    lowest = 1.0
    for ceiling in latest_first:
        if ceiling.probability < lowest:
            binding.append(ceiling)
            lowest = ceiling.probability
    return binding[::-1]


def broken_ceiling(credit: Credit, ceilings: list[Ceiling]) -> Ceiling | None:
    """Return the ceiling that a model or curve exceeds by the most, or None if it respects them all."""
    if not ceilings:
        return None
    probabilities = credit.default_probability([ceiling.horizon for ceiling in ceilings])
    limits = np.array([ceiling.probability for ceiling in ceilings])
    excess = probabilities - _SLACK * limits
    if excess.max() <= 0:
        return None
    return ceilings[int(excess.argmax())]


def ceiling_warnings(credit: Credit, case: Case) -> list[str]:
    """Return one sentence if a model makes default likelier than the case's cheapest puts allow, and else none."""
    ceiling = broken_ceiling(credit, put_ceilings(case))
    if ceiling is None:
        return []
    probability = Unit.PERCENT.show(float(credit.default_probability(ceiling.horizon)))
    return [
        f"This fit puts default by {spoken_date(ceiling.expiry)} at {probability}, but {ceiling.described()} "
        f"caps that at {Unit.PERCENT.show(ceiling.probability)}."
    ]


def _ceiling(case: Case, horizon: float, strike: float, price: float, discount: float, *, quoted: bool) -> Ceiling:
    return Ceiling(
        horizon=horizon,
        expiry=case.date + dt.timedelta(days=round(365 * horizon)),
        probability=price / (strike * discount),
        strike=strike,
        price=price,
        quoted=quoted,
    )


def _is_live_offer(quote: OptionQuote) -> bool:
    """Tell whether a quote offers a put. A zero bid does no harm, but a crossed market is not to be trusted."""
    if quote.type != "put" or not quote.strike or not quote.ask:
        return False
    return quote.bid is None or quote.bid <= quote.ask


def _from_asks(case: Case) -> list[Ceiling]:
    """Read a ceiling from each expiry's cheapest offered put, even one that is too poor to fit a model to."""
    cheapest: dict[float, tuple[float, float]] = {}
    for quote in filter(_is_live_offer, case.options):
        assert quote.strike and quote.ask
        horizon = quote.life(case.date)
        best_strike, best_ask = cheapest.get(horizon, (1.0, np.inf))
        if quote.ask / quote.strike < best_ask / best_strike:
            cheapest[horizon] = (quote.strike, quote.ask)

    curve = case.zero_curve()
    ceilings = []
    for horizon, (strike, ask) in cheapest.items():
        if horizon > 0 and not case.chain.leaves_out(horizon):
            discount = float(curve.discount(horizon))
            ceilings.append(_ceiling(case, horizon, strike, ask, discount, quoted=True))
    return ceilings


def _from_volatilities(case: Case) -> list[Ceiling]:
    """Read a ceiling for each expiry that has no offered put.

    It comes from the put at the lowest strike, priced at the top of its volatility's market.
    """
    chain = option_chain(case)
    offered_expiries = {quote.life(case.date) for quote in case.options if _is_live_offer(quote)}
    forwards = dict(zip(chain.expiries["maturity"], chain.expiries["forward"], strict=True))
    live = chain.used[~chain.used["stale"].astype(bool)]
    curve = case.zero_curve()

    ceilings = []
    for horizon, rows in live.groupby("maturity"):
        if horizon in offered_expiries:
            continue
        lowest = rows.loc[rows["strike"].idxmin()]
        vol = lowest["vol"] + np.nan_to_num(lowest["half_width"])
        discount = float(curve.discount(horizon))
        deviation = vol * np.sqrt(horizon)
        price = discount * black.black(forwards[horizon], lowest["strike"], deviation, sign=-1)
        ceilings.append(_ceiling(case, float(horizon), float(lowest["strike"]), float(price), discount, quoted=False))
    return ceilings
