"""What has changed in a list, and which names pass a limit."""

import pandas as pd

from components.kit.items import Item, Number, Row, Table, Text, amount, count, percent
from components.watchlist import loss_items
from components.watchlist.loss_items import MOST_NAMED
from components.watchlist.scenario_items import rating_change, rating_moves
from pricing.analysis.book import Book
from pricing.analysis.book.earlier import Comparison
from pricing.analysis.book.limits import probability_change
from pricing.analysis.book.settings import Limits
from pricing.analysis.screening.noted import first_few
from pricing.quantities import Unit, counted, rough_amount, spoken_date

_LEAST_MOVE = 5e-5  # half of the last digit shown
_MOST_BREACHES = 500
_MEASURES = {
    "probability": "1-year default",
    "change": "Rise in 1-year default",
    "gap": "Gap to the market",
    "exposure": "Exposure",
}
_NOTHING_EARLIER = (
    "Nothing is known of this list's past. Save it to the library, and choose it as the earlier list next time. Or add "
    "price histories, which give each name's move over a month."
)


def findings(book: Book) -> list[str]:
    """Say how the expected loss has changed, and how many names pass a limit, where either is known."""
    sentences = []
    totals = book.comparison.earlier.totals if book.comparison else None
    if book.comparison and totals and book.positions:
        before = rough_amount(totals.expected_loss)
        after = rough_amount(loss_items.loss_of(book).expected_loss)
        move = f"has stayed at {after}" if before == after else f"has gone from {before} to {after}"
        sentences.append(f"Since “{book.comparison.earlier.title}”, the expected loss {move}.")
    if book.settings.limits.to_dict():
        names = book.breaches.table["name"].drop_duplicates()
        sentences.append(_over_a_limit(names.tolist()))
    return sentences


def _over_a_limit(names: list[str]) -> str:
    if not names:
        return "No name is over a limit that could be checked."
    verb = "is" if len(names) == 1 else "are"
    return f"{counted(len(names), 'names')} {verb} over a limit: {first_few(names)}."


def changes(book: Book) -> list[Item]:
    """Give the changes since the earlier list, or else over a month of prices."""
    if book.comparison is None:
        return _movers(book, "The largest moves in a month") or [Text("What changed", [_NOTHING_EARLIER], is_lack=True)]
    comparison = book.comparison
    return [
        *_totals(book, comparison),
        *_turnover(comparison),
        *_movers(book, "The largest moves"),
        *rating_moves(book.names, "earlier_rating", "rating", "Ratings that have moved"),
    ]


def _totals(book: Book, comparison: Comparison) -> list[Table]:
    earlier = comparison.earlier.totals
    if earlier is None or book.positions is None:
        return []
    loss = loss_items.loss_of(book)
    pairs = {
        "Exposure": (earlier.exposure, book.exposure),
        "Expected loss": (earlier.expected_loss, loss.expected_loss),
    }
    note = f"The tails are not compared, as the earlier one was at {Unit.PERCENT.exact(earlier.confidence)}."
    if earlier.confidence == book.settings.confidence:
        pairs["Value at risk"] = (earlier.value_at_risk, loss.value_at_risk)
        pairs["Expected shortfall"] = (earlier.expected_shortfall, loss.expected_shortfall)
        note = ""
    rows: list[Row] = [
        [label, amount(before), amount(after), amount(after - before, signed=True)]
        for label, (before, after) in pairs.items()
    ]
    title = f"Since “{comparison.earlier.title}”, of {spoken_date(comparison.earlier.date)}"
    return [Table(title, ["Figure", "Then", "Now", "Change"], rows, note)]


def _turnover(comparison: Comparison) -> list[Text]:
    lines = []
    for verb, names in (("joined", comparison.joined), ("left", comparison.left)):
        if names:
            lines.append(f"{counted(len(names), 'names')} {verb}: {first_few(pd.Series(names))}.")
    return [Text("Who joined and left", lines or ["The names are the same."])]


def _movers(book: Book, title: str) -> list[Item]:
    names = book.names.fillna({"name": "No name"})
    moves = probability_change(names).dropna()
    largest = moves[moves.abs() >= _LEAST_MOVE].abs().nlargest(MOST_NAMED).index
    if moves.empty:
        return []
    if largest.empty:
        return [Text(title, ["No name's probability of default has moved."])]
    rows: list[Row] = []
    for row, move in moves[largest].sort_values(ascending=False).items():
        name = names.loc[row]
        change = Number(move, Unit.PERCENT_POINTS, signed=True)
        rating = rating_change(name.get("earlier_rating"), name["rating"])
        rows.append([name["name"], percent(name["one_year_probability"]), change, amount(name["exposure"]), rating])
    note = "" if book.comparison else "The change is in the historical figure, from the share's price and volatility."
    return [Table(title, ["Name", "1-year default", "Change", "Exposure", "Rating"], rows, note)]


def _cell(key: str, value: float | None) -> Number:
    if key == "exposure":
        return amount(value)
    return Number(value, Limits.quantities[key].unit, signed=key in ("change", "gap") and bool(value))


def limits(book: Book) -> Table:
    """Set each limit beside the name that is highest on its measure."""
    levels = book.settings.limits.to_dict()
    rows: list[Row] = []
    for key, label in _MEASURES.items():
        values = book.breaches.measures[key].dropna()
        level = _cell(key, levels[key])._replace(signed=False) if key in levels else "Not set"
        if values.empty:
            rows.append([label, level, "Not known", "", ""])
            continue
        highest = (values.abs() if key == "gap" else values).idxmax()
        over = count((book.breaches.table["limit"] == key).sum()) if key in levels else ""
        rows.append([label, level, _cell(key, values[highest]), over, book.table["name"].fillna("No name")[highest]])
    return Table("Each limit", ["Measure", "Limit", "Highest", "Names over", "The highest name"], rows)


def breaches(book: Book) -> list[Table]:
    """List each name that is over a limit, the worst of each limit first."""
    table = book.breaches.table.fillna({"name": "No name"})
    worst = table.groupby("limit", sort=False).head(_MOST_BREACHES)

    def as_table(shown: pd.DataFrame, note: str) -> Table:
        rows: list[Row] = []
        for name, value, key, level in shown[["name", "value", "limit", "level"]].to_numpy():
            rows.append([name, _MEASURES[key], _cell(key, value), _cell(key, level)._replace(signed=False)])
        return Table("Names over a limit", ["Name", "Measure", "Figure", "Limit"], rows, note)

    if table.empty:
        return []
    note = "" if len(worst) == len(table) else f"These are the worst {_MOST_BREACHES} of each. The grid flags all."
    summary = as_table(table.groupby("limit", sort=False).head(MOST_NAMED), "These are the worst of each limit.")
    return [as_table(worst, note)._replace(summary=summary if len(summary.rows) < len(worst) else None)]
