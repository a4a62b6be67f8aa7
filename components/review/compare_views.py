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


def items(view: str, case: Case, shelf: dict[str, Any], *, draw_all: bool) -> list[Item]:
    """Return what a view shows. The issuer's other dates come from the tab's `shelf` of cases."""
    if view == "dates":
        shelved_cases = [Case.from_dict(entry["case"]) for entry in shelf.values()]
        return over_time.dates(case, shelved_cases) or [Text(f"{case.issuer} over time", [_ONE_DATE])]
    review = Review.of(case)
    if view == "equity":
        return equity_credit.equity_against_credit(review)
    if view == "ratings":
        return ratings.against_ratings(review)
    return comparison.models(review, draw_all=draw_all)
