"""The interface that every model shares."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from pricing.errors import InputError
from pricing.market import Case, ZeroCurve
from pricing.market.cds import Convention, Credit, SurvivalCurve
from pricing.market.conventions import Terms, terms
from pricing.market.records import Market
from pricing.models.core.description import ModelDescription
from pricing.models.core.option_prices import Greeks, OptionPrices, expiring_today
from pricing.models.core.parameter_set import ParameterSet
from pricing.models.core.parameters import Role
from pricing.quantities import EXPIRY, STRIKE, TENOR, Array, Metric, Real, broadcast

_LEAST_STARTING_VOL = 0.01
_MOST_RECOVERY = 0.99

# The steps of the central differences behind the Greeks.
_SHARE_STEP = 1e-3  # of the share price
_SIMULATED_SHARE_STEP = 0.02  # wider, because simulated prices are slightly rough
_VOL_STEP = 1e-4  # of the volatility parameter
_TIME_STEP = 1e-4  # of the shortest expiry
_RATE_STEP = 1e-5

_LIVE_EXPIRY = replace(TENOR, name="expiry", label="Expiry")


@lru_cache(maxsize=32)
def _curve_through(curve: ZeroCurve | None, tenor: float, rate: float) -> ZeroCurve:
    return ZeroCurve.of(rate) if curve is None else curve.through(tenor, rate)


@dataclass(frozen=True, kw_only=True)
class Model(ParameterSet, Credit):
    """One firm under one model: an immutable value, built with keywords.

    Rates, volatilities and spreads are decimals, time is in years, and money is in any one unit.

    Besides its parameters it carries the market's setting. `curve` gives the zero curve its shape, and is shifted
    to pass through `rate` at `rate_tenor`; without one, rates are flat. `convention` says how its CDS pay.
    """

    key: ClassVar[str]
    """The model's name in `MODELS`, in saved cases and on the command line."""
    source: ClassVar[str]
    summary: ClassVar[str]
    good_for: ClassVar[str] = ""
    """A few words for the list of models."""
    description: ClassVar[ModelDescription]
    rate_tenor: ClassVar[float]
    """The tenor, in years, of the zero rate that `rate` stands for."""
    vol_parameter: ClassVar[str]
    """The name of the parameter that sets the level of volatility."""
    presets: ClassVar[dict[str, dict[str, Any]]] = {}
    """Special cases that have names of their own, each as the parameters that it fixes."""
    first_market: ClassVar[Market | None] = None
    """The one market to fit when a case has both, for a model that cannot match the two together."""
    simulated: ClassVar[bool] = False
    """Whether each maturity costs a simulation. Charts then take a few from the `rough` copy."""
    smile_note: ClassVar[str] = ""
    """What a chart must say about the model's options."""
    share_note: ClassVar[str] = ""
    """What must be said wherever the model's share, or anything that rests on it, is shown."""
    cautions_concern_credit: ClassVar[bool] = False
    """Whether `cautions` matter to a fit to CDS alone. Most are about options."""
    links_share_to_credit: ClassVar[bool] = True
    """Whether the model's account of how default follows the share may drive a stress or a hedge."""

    rate: float
    curve: ZeroCurve | None = None
    convention: Terms = Convention.QUARTERLY

    def __post_init__(self) -> None:
        self._check_parameters()
        object.__setattr__(self, "convention", terms(self.convention))

    # Building

    @classmethod
    def case_values(cls, case: Case) -> dict[str, Any]:
        """Return each parameter's value before any fit: the case's where it has one, and otherwise the default.

        Default amounts of money are scaled to the case's share price.
        """
        scale = case.spot / cls._default_share_price()
        defaults = {declared.name: declared.scaled(declared.default, scale) for declared in cls.parameters()}
        from_case = {
            "rate": float(case.zero_curve().rate(cls.rate_tenor)),
            "dividend_yield": case.dividend_yield,
            "recovery": case.recovery,
            "debt": case.debt_per_share,
            "vol": None if case.equity_vol is None else max(case.equity_vol, _LEAST_STARTING_VOL),
        }
        known = {name: value for name, value in from_case.items() if name in defaults and value is not None}
        return cls.overridden(defaults, known)

    @classmethod
    @cache
    def _default_share_price(cls) -> float:
        return float(cls().equity())  # type: ignore[call-arg]

    @classmethod
    def reasons(cls, case: Case) -> dict[str, str]:
        """Say why an assumed parameter takes its value in this case, in words that can follow "held at 40,"."""
        return {}

    @classmethod
    def in_case(cls, case: Case, values: dict[str, Any]) -> Self:
        """Build the model with these parameters, on the case's curve and CDS convention."""
        for name in values:
            cls.parameter(name)  # refuses an unknown name, and lists the known ones
        return cls(**values, curve=case.zero_curve(), convention=case.cds_terms())

    @abstractmethod
    def at_equity(self, equity: float) -> Self:
        """Return the same firm after its share price has moved to `equity`: the state moves, and the dynamics stay.

        For example, `Barone().at_equity(20).cds_spread(5)` is the five-year spread once the share is worth 20.
        """

    def matching(self, equity: float) -> Self:
        """Return the firm with the same other parameters whose share is worth `equity`."""
        return self.at_equity(equity)

    @classmethod
    def matches_cds(cls) -> bool:
        """Say whether the model has a level for each CDS tenor, and so matches the curve by construction."""
        return any(declared.role is Role.BOOTSTRAPPED for declared in cls.parameters())

    def matching_cds(self, tenors: Array, spreads: Array, first_date: float) -> Self:
        """Return the firm whose bootstrapped levels give these spreads.

        `first_date` is the earliest date that will be priced, in years. A model with no such levels stays as it is.
        """
        return self

    def with_recovery(self, recovery: float) -> Self:
        """Return the firm whose creditors recover as near `recovery` as the model allows.

        Where no parameter sets the recovery, the firm stays as it is.
        """
        values = self.values()
        if "recovery" in values:
            values["recovery"] = min(max(recovery, 0), _MOST_RECOVERY)
        elif "bankruptcy_cost" in values and values["bankruptcy_cost"] < 1:
            # Recovery is proportional to the share of assets that survives bankruptcy.
            surviving = (1 - values["bankruptcy_cost"]) * recovery / self.recovery_rate()
            values["bankruptcy_cost"] = min(max(1 - surviving, 0), 1)
        return replace(self, **values)

    def edits(self) -> dict[str, Callable[[], Self]]:
        """Return named changes to a series' shape, which the explorer offers as buttons."""
        return {}

    def rough(self) -> Self:
        """Return a copy that prices faster and a little less exactly, for searching."""
        return self

    # The share and the rates

    @abstractmethod
    def equity(self) -> Real:
        """Return the share price."""

    @abstractmethod
    def equity_vol(self) -> Real:
        """Return the share's yearly volatility at this instant, as a decimal."""

    def zero_curve(self) -> ZeroCurve:
        """Return `curve`, shifted in parallel to pass through `rate`; or a flat curve at `rate` if there is none."""
        return _curve_through(self.curve, self.rate_tenor, self.rate)

    # European options on the share

    def last_expiry(self) -> float:
        """Return the longest expiry that the model can price, in years."""
        return EXPIRY.at_most

    @abstractmethod
    def _option_prices(self, strike: Array, expiry: Array) -> OptionPrices:
        """Price options from arrays of one shape, with every expiry above 0."""

    def option_prices(self, strike: ArrayLike, expiry: ArrayLike) -> OptionPrices:
        """Price European calls and puts on the share together, with their forwards.

        `strike` is in money and `expiry` in years, and they broadcast. After a default the call is worthless and
        the put pays its strike at expiry. Raises InputError for an expiry beyond `last_expiry()`.
        """
        strikes, expiries = broadcast(strike=STRIKE.check_all(strike), expiry=EXPIRY.check_all(expiry))
        if expiries.max(initial=0) > self.last_expiry():
            raise InputError(
                f"An expiry of {expiries.max():.4g} years is past the debt's maturity of {self.last_expiry():.4g}. "
                f"{self.label} prices no option beyond it, so use a longer maturity.",
                field="maturity",
            )
        live = expiries > 0
        if live.all():
            return self._option_prices(strikes, expiries)

        # The formulas need time to run, so an expiry of 0 is priced at a stand-in and then replaced by its payoff.
        stand_in = min(1.0, self.last_expiry())
        prices = self._option_prices(strikes, np.where(live, expiries, stand_in))
        payoffs = expiring_today(strikes, self.equity())
        merged = [np.where(live, later, today)[()] for later, today in zip(prices, payoffs, strict=True)]
        return OptionPrices(*merged)

    def call(self, strike: ArrayLike, expiry: ArrayLike) -> Real:
        """Price a European call on the share, which is worthless after a default.

        `strike` is in money and `expiry` in years. They broadcast, as in `Barone().call([20, 30, 40], 1)`.
        """
        return self.option_prices(strike, expiry).call

    def put(self, strike: ArrayLike, expiry: ArrayLike) -> Real:
        """Price a European put on the share, which pays its strike at expiry after a default.

        `strike` is in money and `expiry` in years. They broadcast, as in `Barone().put(30, [0.5, 1])`.
        """
        return self.option_prices(strike, expiry).put

    def implied_vol(self, strike: ArrayLike, expiry: ArrayLike) -> Real:
        """Return Black implied volatilities, as decimals, on the model's own forward.

        `strike` is in money and `expiry` in years. They broadcast, as in `Barone().implied_vol([20, 30, 40], 1)`.
        Raises InputError where a price is too near a bound to have a volatility. For NaN in such places instead,
        use `option_prices(strike, expiry).implied_vol()`.
        """
        prices = self.option_prices(strike, expiry)
        vols = prices.implied_vol()
        missing = np.isnan(vols)
        if missing.any():
            bad_strike = np.asarray(prices.strike)[missing][0]
            bad_expiry = np.asarray(prices.expiry)[missing][0]
            raise InputError(
                f"No implied volatility exists at strike {bad_strike:g} and expiry {bad_expiry:g}: the price is too "
                "close to its bound. Use a strike nearer the share price, or another expiry.",
                field="strike",
            )
        return vols

    def quotes(self, tenors: Array, strikes: Array, expiries: Array) -> tuple[Array, Array]:
        """Return the CDS spreads and implied volatilities that a fit compares with the market's.

        The arrays are flat, and may be empty. Prices are clamped inside their bounds, so a volatility always exists.
        """
        spreads = self.cds_spread(tenors) if tenors.size else tenors
        vols = self.option_prices(strikes, expiries).implied_vol(clamp=True) if strikes.size else strikes
        return spreads, vols

    def greeks(self, kind: Literal["call", "put"], strike: ArrayLike, expiry: ArrayLike) -> Greeks:
        """Return a European option's price, delta, gamma, vega, theta and rho, by central differences.

        `kind` is "call" or "put". `strike` is in money and `expiry` in years, and they broadcast. Each slope is per
        unit of its input, so vega is for 100 points of `vol_parameter` and theta is for a year. Vega, theta and rho
        hold the share price.

            Barone().greeks("put", 30, 1).delta
        """
        if kind not in ("call", "put"):
            raise InputError(f"kind is {kind!r}, but must be 'call' or 'put'.", field="kind")
        expiries = _LIVE_EXPIRY.check_all(expiry)
        spot = self.equity()

        def price(firm: Model, years_left: Array = expiries) -> Real:
            return getattr(firm.option_prices(strike, years_left), kind)

        today = price(self)

        share_step = (_SIMULATED_SHARE_STEP if self.simulated else _SHARE_STEP) * spot
        down = price(self.at_equity(spot - share_step))
        up = price(self.at_equity(spot + share_step))

        time_step = _TIME_STEP * expiries.min()
        earlier = price(self._aged(-time_step).matching(spot), expiries + time_step)
        later = price(self._aged(time_step).matching(spot), expiries - time_step)

        vol_step = _VOL_STEP * np.mean(getattr(self, self.vol_parameter))
        return Greeks(
            price=today,
            delta=(up - down) / (2 * share_step),
            gamma=(up - 2 * today + down) / share_step**2,
            vega=self._slope_in_parameter(price, self.vol_parameter, vol_step, spot),
            theta=(later - earlier) / (2 * time_step),
            rho=self._slope_in_parameter(price, "rate", _RATE_STEP, spot),
        )

    def _slope_in_parameter(self, price: Callable[["Model"], Real], name: str, step: float, spot: float) -> Real:
        """Differentiate `price` in one parameter, with the share held at `spot`. It is one-sided at a range's end."""
        current = np.asarray(getattr(self, name))
        declared = self.parameter(name)
        move_down = -step if np.all(declared.accepts(current - step)) else 0
        move_up = step if np.all(declared.accepts(current + step)) else 0

        def price_after(move: float) -> Real:
            moved = replace(self, **{name: (current + move).tolist()})
            return price(moved.matching(spot))

        below = price_after(move_down)
        above = price_after(move_up)
        return (above - below) / (move_up - move_down)

    def _aged(self, time: float) -> Self:
        """Return the firm when `time` years have passed. A model with a date in its parameters moves it."""
        return self

    # Description

    @classmethod
    def defaults_at_maturity(cls) -> bool:
        """Say whether default can come only when the debt is due.

        If so, the model's curves at t describe the same firm with its debt due at t, and are no survival curve.
        """
        return not issubclass(cls, SurvivalCurve)

    @abstractmethod
    def metrics(self) -> list[Metric]:
        """List the model's own figures, beyond those that every model has. The first two join the headline."""

    def cautions(self) -> list[str]:
        """List a sentence for each thing about this firm that a reader might not expect."""
        return []
