"""The interface that every model shares."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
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
from pricing.models.core.option_prices import Greeks, OptionPrices
from pricing.models.core.parameters import Parameter, Role
from pricing.quantities import EXPIRY, STRIKE, TENOR, Array, Metric, Real, broadcast


@lru_cache(maxsize=32)
def _shifted(curve: ZeroCurve | None, tenor: float, rate: float) -> ZeroCurve:
    return ZeroCurve.of(rate) if curve is None else curve.through(tenor, rate)


@dataclass(frozen=True, kw_only=True)
class Model(Credit):
    """One firm under one model: an immutable value, built with keywords.

    Besides its parameters it carries the market's setting. `curve` gives the zero curve its shape, and is shifted
    to pass through `rate` at `rate_tenor`; without one, rates are flat. `convention` says how its CDS pay.
    """

    key: ClassVar[str]
    label: ClassVar[str]
    source: ClassVar[str]
    summary: ClassVar[str]
    description: ClassVar[ModelDescription]
    rate_tenor: ClassVar[float]
    vol_parameter: ClassVar[str]
    presets: ClassVar[dict[str, dict[str, Any]]] = {}
    """Special cases that have names of their own, each as the parameters that it fixes."""
    first_market: ClassVar[Market | None] = None
    """The one market to fit when a case has both, for a model that cannot match the two together."""
    simulated: ClassVar[bool] = False
    """Whether each maturity costs a simulation. Charts then take a few from the `rough` copy."""
    smile_note: ClassVar[str] = ""
    """What a chart must say about the model's options."""

    rate: float
    curve: ZeroCurve | None = None
    convention: Terms = Convention.QUARTERLY

    def __post_init__(self) -> None:
        for declared in self.parameters():
            object.__setattr__(self, declared.name, self._checked(declared, getattr(self, declared.name)))
        object.__setattr__(self, "convention", terms(self.convention))

    def _checked(self, declared: Parameter, value: Any) -> Any:
        follows = declared.over not in (None, declared.name)
        return declared.checked(value, len(getattr(self, str(declared.over))) if follows else None)

    # The declaration

    @classmethod
    @cache
    def parameters(cls) -> tuple[Parameter, ...]:
        """The model's parameters, in the order of their declaration."""
        declared = {f.name: replace(f.metadata["parameter"], name=f.name) for f in fields(cls) if f.metadata}
        order = [name for base in cls.__mro__ for name in vars(base).get("__annotations__", ()) if name in declared]
        return tuple(declared[name] for name in dict.fromkeys(order))

    @classmethod
    def parameter(cls, name: str) -> Parameter:
        for declared in cls.parameters():
            if declared.name == name:
                return declared
        names = ", ".join(declared.name for declared in cls.parameters())
        raise InputError(f"{cls.label} has no parameter {name!r}. It has {names}.", field=name)

    @classmethod
    def state(cls) -> Parameter:
        """The parameter that moves with the share price."""
        return next(declared for declared in cls.parameters() if declared.role is Role.STATE)

    @classmethod
    def defaults_at_maturity(cls) -> bool:
        """Whether default can come only when the debt is due.

        If so, its curves at t describe the same firm with its debt due at t, and are no survival curve.
        """
        return not issubclass(cls, SurvivalCurve)

    def values(self) -> dict[str, Any]:
        """The parameters by name."""
        return {declared.name: getattr(self, declared.name) for declared in self.parameters()}

    # Building

    @classmethod
    def case_values(cls, case: Case) -> dict[str, Any]:
        """Each parameter's value before any fit: the case's where it has one, else the default, at the case's scale."""
        scale = case.spot / cls().equity()  # type: ignore[call-arg]
        values = {p.name: p.scaled(p.default, scale) for p in cls.parameters()}
        known = {
            "rate": float(case.zero_curve().rate(cls.rate_tenor)),
            "dividend_yield": case.dividend_yield,
            "recovery": case.recovery,
            "debt": case.debt_per_share,
            "vol": case.equity_vol and max(case.equity_vol, 0.01),
        }
        return cls.overridden(
            values, {name: value for name, value in known.items() if name in values and value is not None}
        )

    @classmethod
    def overridden(cls, values: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
        """`values` with `changes`. An amount that is declared relative to a changed one keeps its proportion."""
        followers = [p for p in cls.parameters() if p.relative_to in changes and not isinstance(values[p.name], str)]
        scaled = {p.name: values[p.name] * changes[str(p.relative_to)] / values[str(p.relative_to)] for p in followers}
        return values | scaled | dict(changes)

    @classmethod
    def in_case(cls, case: Case, values: dict[str, Any]) -> Self:
        """The model with these parameters, on the case's curve and convention."""
        checked = {cls.parameter(name).name: value for name, value in values.items()}
        return cls(**checked, curve=case.zero_curve(), convention=case.cds_terms())

    @abstractmethod
    def at_equity(self, equity: float) -> Self:
        """The same firm after its share has moved to `equity`: the state moves, and the dynamics stay."""

    def matching(self, equity: float) -> Self:
        """The firm with the same other parameters whose share is worth `equity`."""
        return self.at_equity(equity)

    @classmethod
    def matches_cds(cls) -> bool:
        """Whether it has a level for each CDS tenor, and so matches the curve by construction."""
        return any(declared.role is Role.BOOTSTRAPPED for declared in cls.parameters())

    def matching_cds(self, tenors: Array, spreads: Array, first_date: float) -> Self:
        """The firm whose bootstrapped levels give these spreads. `first_date` is the earliest that will be priced."""
        return self

    def in_units(self, factor: float) -> Self:
        """The same firm with every amount of money times `factor`."""
        return replace(self, **{p.name: p.scaled(getattr(self, p.name), factor) for p in self.parameters()})

    def with_recovery(self, recovery: float) -> Self:
        """The firm whose creditors recover as near this as it allows. Where recovery is no choice, it stays."""
        values: dict[str, Any] = self.values()
        if "recovery" in values:
            values["recovery"] = min(max(recovery, 0), 0.99)
        elif values.get("bankruptcy_cost", 1) < 1:
            values["bankruptcy_cost"] = min(
                max(1 - (1 - values["bankruptcy_cost"]) * recovery / self.recovery_rate(), 0), 1
            )
        return replace(self, **values)

    def edits(self) -> dict[str, Callable[[], Self]]:
        """Named changes to a series' shape, which the explorer offers as buttons."""
        return {}

    def rough(self) -> Self:
        """A copy that prices faster and a little less exactly, for searching."""
        return self

    # The share and the rates

    @abstractmethod
    def equity(self) -> Real:
        """The share price."""

    @abstractmethod
    def equity_vol(self) -> Real:
        """The share's volatility at this instant."""

    def zero_curve(self) -> ZeroCurve:
        return _shifted(self.curve, self.rate_tenor, self.rate)

    # European options on the share

    def last_expiry(self) -> float:
        """The longest option that the model can price."""
        return EXPIRY.at_most

    @abstractmethod
    def _option_prices(self, strike: Array, expiry: Array) -> OptionPrices:
        """Prices for arrays of one shape, with every expiry above 0."""

    def option_prices(self, strike: ArrayLike, expiry: ArrayLike) -> OptionPrices:
        """Calls, puts and forwards together. Strike and expiry broadcast. After a default the put pays its strike."""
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
        prices = self._option_prices(strikes, np.where(live, expiries, min(1.0, self.last_expiry())))
        spot = self.equity()
        now: tuple[Real, ...] = (
            strikes,
            0.0,
            np.maximum(spot - strikes, 0),
            np.maximum(strikes - spot, 0),
            spot,
            1.0,
            0.0,
        )
        return OptionPrices(*(np.where(live, later, today)[()] for later, today in zip(prices, now, strict=True)))

    def call(self, strike: ArrayLike, expiry: ArrayLike) -> Real:
        return self.option_prices(strike, expiry).call

    def put(self, strike: ArrayLike, expiry: ArrayLike) -> Real:
        return self.option_prices(strike, expiry).put

    def implied_vol(self, strike: ArrayLike, expiry: ArrayLike) -> Real:
        """Black volatilities on the model's own forward. For gaps in place of errors, ask `option_prices`."""
        prices = self.option_prices(strike, expiry)
        vols = prices.implied_vol()
        if (missing := np.isnan(vols)).any():
            strikes, expiries = np.asarray(prices.strike)[missing], np.asarray(prices.expiry)[missing]
            raise InputError(
                f"No implied volatility exists at strike {strikes[0]:g} and expiry {expiries[0]:g}: the price is too "
                "close to its bound. Use a strike nearer the share price, or another expiry.",
                field="strike",
            )
        return vols

    def quotes(self, tenors: Array, strikes: Array, expiries: Array) -> tuple[Array, Array]:
        """Spreads and implied volatilities for a fit, from flat arrays. A volatility always exists here."""
        spreads = self.cds_spread(tenors) if tenors.size else tenors
        return spreads, self.option_prices(strikes, expiries).implied_vol(clamp=True) if strikes.size else strikes

    def greeks(self, kind: Literal["call", "put"], strike: ArrayLike, expiry: ArrayLike) -> Greeks:
        """An option's price and slopes, by central differences."""
        if kind not in ("call", "put"):
            raise InputError(f"kind is {kind!r}, but must be 'call' or 'put'.", field="kind")
        expiries, spot = replace(TENOR, name="expiry", label="Expiry").check_all(expiry), self.equity()

        def price(firm: Model, life: Array = expiries) -> Real:
            return getattr(firm.option_prices(strike, life), kind)

        def slope(name: str, step: float) -> Real:
            now, accepts = np.asarray(getattr(self, name)), self.parameter(name).accepts
            low, high = (move if np.all(accepts(now + move)) else 0 for move in (-step, step))
            below, above = (
                price(replace(self, **{name: (now + move).tolist()}).matching(spot)) for move in (low, high)
            )
            return (above - below) / (high - low)

        value, move, tick = price(self), (0.02 if self.simulated else 1e-3) * spot, 1e-4 * expiries.min()
        down, up = price(self.at_equity(spot - move)), price(self.at_equity(spot + move))
        earlier, later = (price(self._aged(time).matching(spot), expiries - time) for time in (-tick, tick))
        return Greeks(
            price=value,
            delta=(up - down) / (2 * move),
            gamma=(up - 2 * value + down) / move**2,
            vega=slope(self.vol_parameter, 1e-4 * np.mean(getattr(self, self.vol_parameter))),
            theta=(later - earlier) / (2 * tick),
            rho=slope("rate", 1e-5),
        )

    def _aged(self, time: float) -> Self:
        """The firm when `time` has passed. A model with a date in its parameters moves it."""
        return self

    # Description

    @abstractmethod
    def metrics(self) -> list[Metric]:
        """The model's own figures, beyond those that every model has. The first two join the headline."""

    def cautions(self) -> list[str]:
        """A sentence for each thing about this firm that a reader might not expect."""
        return []
