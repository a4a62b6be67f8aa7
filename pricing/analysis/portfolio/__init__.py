"""What a book of names can lose to defaults, when one common factor ties them together."""

from dataclasses import dataclass, field, fields

import numpy as np
from numpy.typing import ArrayLike

from pricing.analysis.portfolio import basel
from pricing.analysis.portfolio.factor import Factor
from pricing.analysis.portfolio.lattice import Lattice
from pricing.analysis.portfolio.tail import default_in_tail, distribution, tail_of
from pricing.errors import InputError
from pricing.market.records import by_name
from pricing.quantities import Array, Quantity, Unit

__all__ = ["PortfolioLoss", "portfolio_loss"]

QUANTITIES = by_name(
    Quantity(name="exposure", label="Exposure", unit=Unit.MONEY, at_least=0),
    Quantity(name="default_probability", label="Default probability", unit=Unit.PERCENT, at_least=0, at_most=1),
    Quantity(name="loss_given_default", label="Loss given default", unit=Unit.PERCENT, at_least=0, at_most=1),
    Quantity(name="correlation", label="Correlation", unit=Unit.PERCENT, at_least=0, at_most=0.99),
    Quantity(name="confidence", label="Confidence", unit=Unit.PERCENT, at_least=0.5, at_most=0.9999),
    Quantity(name="degrees_of_freedom", label="Degrees of freedom", unit=Unit.NUMBER, at_least=3, at_most=100),
    Quantity(name="maturity", label="Maturity", unit=Unit.YEARS, at_least=1, at_most=5),
)
GAUSSIAN_POINTS = 3**10
_STUDENT_POINTS = 3**8  # fewer, as it has many more states


@dataclass(frozen=True, kw_only=True, eq=False)
class PortfolioLoss:
    """A book's loss over one horizon, in the money of its exposures. `portfolio_loss` returns one.

    Attributes:
        expected_loss: The mean loss.
        value_at_risk: The least loss that is not passed, at the confidence. It includes the expected loss.
        expected_shortfall: The mean loss over the worst outcomes, whose chance is one less the confidence.
        large_pool_value_at_risk: Vasicek's, for the same book in very many small names. It is always Gaussian.
        irb_capital: Basel's internal-ratings capital. It is an illustration, and no regulatory return.
        effective_names: How many equal exposures would be as concentrated.
        contributions: Each name's part of the shortfall. They add up to it.
        correlations: Each name's correlation with another like it.
        risk_weights: Each name's, by Basel's own correlation and confidence.
        losses: A rising grid of losses.
        probabilities: The chance of each.
    """

    expected_loss: float
    value_at_risk: float
    expected_shortfall: float
    large_pool_value_at_risk: float
    irb_capital: float
    effective_names: float
    contributions: Array = field(repr=False)
    correlations: Array = field(repr=False)
    risk_weights: Array = field(repr=False)
    losses: Array = field(repr=False)
    probabilities: Array = field(repr=False)

    def __post_init__(self) -> None:
        for each in fields(self):
            value = getattr(self, each.name)
            if isinstance(value, np.ndarray):
                value.flags.writeable = False


def portfolio_loss(
    exposure: ArrayLike,
    default_probability: ArrayLike,
    loss_given_default: ArrayLike,
    *,
    correlation: ArrayLike | None = None,
    confidence: float = 0.999,
    degrees_of_freedom: float | None = None,
    maturity: ArrayLike = 2.5,
) -> PortfolioLoss:
    """Find a book's loss distribution under Vasicek's one-factor model, with fixed recoveries and no simulation.

    All but `confidence` and `degrees_of_freedom` take a number, or one value for each name.

    Args:
        exposure: What is owed at default, in any one money unit.
        default_probability: Over the horizon, as a decimal. Basel's figures need it real-world, over one year.
        loss_given_default: The share of the exposure that is lost.
        correlation: Between the assets of two such names, up to 0.99. The default is Basel's, from 12% to 24%.
        confidence: For the value at risk and the shortfall, from 0.5 to 0.9999.
        degrees_of_freedom: From 3 to 100 for Student's t, whose tail is fatter. The default is Gaussian.
        maturity: In years from 1 to 5. It moves only the risk weights.

    Raises:
        InputError: A value is out of range, or the lists differ in length. The error names the argument.

    Example:
        portfolio_loss([1] * 100, 0.01, 1, correlation=0.2).value_at_risk  # 16
    """
    exposures, probability, severity, correlations, maturities = _one_a_name(
        exposure=exposure,
        default_probability=default_probability,
        loss_given_default=loss_given_default,
        correlation=0.0 if correlation is None else correlation,
        maturity=maturity,
    )
    if correlation is None:
        correlations = basel.asset_correlation(probability)
    confidence = QUANTITIES["confidence"].check(confidence)
    if degrees_of_freedom is not None:
        degrees_of_freedom = QUANTITIES["degrees_of_freedom"].check(degrees_of_freedom)

    at_default = exposures * severity
    can_lose = (at_default > 0) & (probability > 0)
    contributions = np.zeros(exposures.size)
    losses: Array = np.zeros(1)
    probabilities = np.ones(1)
    value_at_risk = shortfall = 0.0
    if can_lose.any():
        most_points = GAUSSIAN_POINTS if degrees_of_freedom is None else _STUDENT_POINTS
        lattice = Lattice(at_default[can_lose], probability[can_lose], most_points)
        factor = Factor(probability[can_lose], correlations[can_lose], degrees_of_freedom)
        probabilities = distribution(lattice, factor)
        losses = np.arange(lattice.points, dtype=np.float64) * float(lattice.unit)
        tail = tail_of(probabilities, confidence)
        value_at_risk = float(losses[tail.edge])
        shortfall = float(losses @ (tail.weights * probabilities)) / (1 - confidence)
        parts = at_default[can_lose] * default_in_tail(lattice, factor, tail)
        if not parts.any():  # every probability is too small for the lattice, so they alone decide
            parts = at_default[can_lose] * probability[can_lose]
        contributions[can_lose] = shortfall * parts / parts.sum()

    weights = basel.risk_weights(probability, severity, maturities)
    shares = exposures / (exposures.sum() or 1.0)
    return PortfolioLoss(
        expected_loss=float(at_default @ probability),
        value_at_risk=value_at_risk,
        expected_shortfall=shortfall,
        large_pool_value_at_risk=float(at_default @ basel.stressed_probability(probability, correlations, confidence)),
        irb_capital=basel.CAPITAL_RATIO * float(exposures @ weights),
        effective_names=1 / float(shares @ shares) if shares.any() else 0.0,
        contributions=contributions,
        correlations=correlations,
        risk_weights=weights,
        losses=losses,
        probabilities=probabilities,
    )


def _one_a_name(**arguments: ArrayLike) -> list[Array]:
    """Check each argument, and repeat a lone number for every name."""
    checked = {name: QUANTITIES[name].check_all(value) for name, value in arguments.items()}
    count = next((len(values) for values in checked.values() if values.ndim), 1)
    for name, values in checked.items():
        if values.shape not in ((), (count,)):
            raise InputError(f"{name} must be a number, or one for each of the {count:,} names.", field=name)
    return [np.broadcast_to(values, count).copy() for values in checked.values()]
