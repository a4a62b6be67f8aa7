"""One module a route. Importing the package registers them all, so it must follow the creation of the app."""

from pages import (
    calibrate,
    compare,
    data,
    explore,
    history,
    implied_default,
    library,
    methods,
    not_found_404,
    overview,
    report,
    securities,
    stress,
    watchlist,
)

__all__ = [
    "calibrate",
    "compare",
    "data",
    "explore",
    "history",
    "implied_default",
    "library",
    "methods",
    "not_found_404",
    "overview",
    "report",
    "securities",
    "stress",
    "watchlist",
]
