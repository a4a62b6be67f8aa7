"""One module a route. Importing the package registers them all, so it must follow the creation of the app."""

from pages import calibrate, data, explore, history, implied_default, not_found_404, overview, securities

__all__ = ["calibrate", "data", "explore", "history", "implied_default", "not_found_404", "overview", "securities"]
