"""The CreditGrades firm that a desk would build from a case's share, with no credit quote."""

from dataclasses import dataclass, replace

from pricing.analysis.assessment.equity import CORNERS, entered_debt_per_share
from pricing.analysis.estimation import estimate
from pricing.errors import InputError
from pricing.market import Case
from pricing.market.options import option_chain
from pricing.models import CreditGrades
from pricing.quantities import Unit, tenor_name


@dataclass(frozen=True)
class DeskFirm:
    """A CreditGrades firm, with the words for its volatility, such as "the entered volatility of 32.5%"."""

    model: CreditGrades
    volatility: str

    def corners(self) -> list[CreditGrades]:
        """Give the firms with the same share price, and with the debt and the volatility at their likely extremes."""
        firms = []
        for debt_factor, vol_factor in CORNERS:
            indebted = replace(self.model, debt=debt_factor * self.model.debt).at_equity(self.model.equity())
            scale = vol_factor * self.model.equity_vol() / indebted.equity_vol()
            firms.append(replace(indebted, asset_vol=scale * indebted.asset_vol))
        return firms

    def described(self) -> str:
        """Say in a sentence what the firm was built from."""
        debt_to_equity = Unit.MULTIPLE.show(self.model.debt / self.model.equity())
        return (
            f"CreditGrades takes {self.volatility} and debt of {debt_to_equity} the market cap, with its standard "
            "barrier and the case's recovery."
        )


def desk_firm(case: Case) -> DeskFirm | None:
    """Build the firm from the share price, its volatility and the debt per share. None if the case lacks one."""
    volatility = _volatility(case)
    debt = entered_debt_per_share(case) or _debt_from_history(case)
    if volatility is None or not debt:
        return None
    equity_vol, words = volatility
    model = CreditGrades.from_equity(
        equity=case.spot,
        equity_vol=equity_vol,
        debt=debt,
        rate=float(case.zero_curve().rate(CreditGrades.rate_tenor)),
        dividend_yield=case.dividend_yield,
        recovery=case.recovery,
        curve=case.zero_curve(),
        convention=case.cds_terms(),
    )
    return DeskFirm(model, f"{words} of {Unit.PERCENT.show(equity_vol)}")


def _volatility(case: Case) -> tuple[float, str] | None:
    """Give the share's volatility with its name: as entered, or else the longest options', or else the history's."""
    if case.equity_vol:
        return case.equity_vol, "the entered volatility"
    at_the_money = option_chain(case).at_the_money()
    if len(at_the_money):
        longest = at_the_money.iloc[-1]
        return float(longest["vol"]), f"the {tenor_name(longest['maturity'])} implied volatility"
    if not case.history:
        return None
    try:
        return float(estimate(case).model.equity_vol()), "the history's volatility"
    except InputError:
        return None


def _debt_from_history(case: Case) -> float | None:
    """Give the debt per share where the case has market caps, but no share count."""
    if not case.history:
        return None
    try:
        last_day = estimate(case).days.iloc[-1]
    except InputError:
        return None
    return float(case.spot * last_day["debt"] / last_day["equity"])
