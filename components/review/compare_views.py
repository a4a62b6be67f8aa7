"""The four views of the compare page."""

from typing import Any

from components.kit.items import Item, Text
from components.review import comparison, equity_credit, over_time, ratings
from components.review.review import Review
from pricing import Case

TITLES = {"models": "Models", "equity": "Equity against credit", "ratings": "Ratings", "dates": "Over time"}

_ONE_DATE = (
    "Only one date is open for this issuer. Open its other dates as cases under the same name, and they appear here. "
    "The Lehman examples have three."
)


def needs_comparison(view: str) -> bool:
    """Tell whether a view must wait until every model has been fitted."""
    return view != "dates"


def items(view: str, case: Case, other_dates: list[dict[str, Any]], *, draw_all: bool) -> list[Item]:
    """Return what a view shows. `other_dates` are the issuer's other cases, as the browser keeps them."""
    if view == "dates":
        other_cases = [Case.from_dict(stored) for stored in other_dates]
        return over_time.dates(case, other_cases) or [Text(f"{case.issuer} over time", [_ONE_DATE])]
    review = Review.of(case)
    if view == "equity":
        return equity_credit.equity_against_credit(review)
    if view == "ratings":
        return ratings.against_ratings(review)
    return comparison.models(review, draw_all=draw_all)
