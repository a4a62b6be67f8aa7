"""The routes from a case's smile to a default probability, worked out for the page to show side by side."""

from dataclasses import dataclass

import numpy as np

from components.kit.theme import EXPIRIES, model_colour
from pricing import Case, InputError
from pricing.analysis.implied import explicit_route, least_squares_route
from pricing.analysis.implied.explicit import Explicit
from pricing.analysis.implied.inverse import Inverse, RelativeVol, invert
from pricing.analysis.implied.least_squares import bachelier_fit
from pricing.market.options import option_chain
from pricing.models import Carr


@dataclass(frozen=True, kw_only=True, eq=False)
class Route:
    """One local volatility, what follows from it, and how its lines are drawn."""

    name: str
    inverse: Inverse
    miss: float
    """The root-mean-square miss of the quoted volatilities."""
    colour: str
    dash: str

    @property
    def probability(self) -> float:
        """The default probability at today's share price."""
        return float(self.inverse.probability[self.inverse.today])


@dataclass(frozen=True, kw_only=True, eq=False)
class SmileFits:
    """Carr's firm fitted to the smile by least squares, and the explicit formulas' answer or why they have none."""

    carr: Carr
    explicit: Explicit | None
    explicit_refusal: str = ""


@dataclass(frozen=True, kw_only=True, eq=False)
class Routes:
    """The routes for one smile. Least squares leads, and the others are checks on it."""

    least_squares: Route
    explicit: Route | None
    bachelier: Route

    def in_order(self) -> list[Route]:
        """List the routes that gave a result, in the order of the legends and the table."""
        return [route for route in (self.least_squares, self.explicit, self.bachelier) if route is not None]


def fit_smile(case: Case, maturity: float, first_expiry: float) -> SmileFits:
    """Fit the smile for debt due at `maturity`. The explicit formulas use `first_expiry` and the expiry after it."""
    carr = least_squares_route(case, maturity)
    try:
        # It picks a pair of adjacent expiries by the first of the two alone.
        explicit = explicit_route(case, maturity, (first_expiry, first_expiry))
    except InputError as error:
        refusal = f"The explicit formulas give no result. {error.plain}"
        return SmileFits(carr=carr, explicit=None, explicit_refusal=refusal)
    return SmileFits(carr=carr, explicit=explicit)


def follow_routes(case: Case, fits: SmileFits) -> Routes:
    """Turn each fit's local volatility into default probabilities, with Bachelier's firm as a baseline."""
    carr = fits.carr
    bachelier = bachelier_fit(case, carr.maturity)
    quotes = option_chain(case).used
    strikes = quotes["aligned_strike"].to_numpy()
    expiries = quotes["maturity"].to_numpy()
    quoted_vols = quotes["vol"].to_numpy()

    def follow(name: str, local_vol: RelativeVol, colour: str, dash: str) -> Route:
        misses = carr.prices_under(local_vol, strikes, expiries).implied_vol(clamp=True) - quoted_vols
        inverse = invert(local_vol, carr.normalised(carr.spot))
        return Route(name=name, inverse=inverse, miss=float(np.sqrt(np.mean(misses**2))), colour=colour, dash=dash)

    return Routes(
        least_squares=follow("Least squares", carr.curves().relative_vol, model_colour(carr.key), "solid"),
        explicit=follow("Explicit", fits.explicit.relative_vol, EXPIRIES[0], "dash") if fits.explicit else None,
        bachelier=follow("Bachelier", bachelier.curves().relative_vol, model_colour(bachelier.key), "dot"),
    )
