"""What a book can lose, and on which names. The page, the PDF and the workbook all show these items."""

import pandas as pd

from components.kit.charts.base import Axis
from components.kit.items import Chart, Headline, Number, Row, Table, Text, amount, count, percent
from components.watchlist import book_charts
from components.watchlist.book_charts import Tail
from pricing.analysis.book import Book
from pricing.analysis.book.losses import coarse_step
from pricing.analysis.book.probabilities import CDS_RECOVERY
from pricing.analysis.default_rates import NOT_FOR_FINANCIALS
from pricing.analysis.portfolio import PortfolioLoss
from pricing.quantities import Unit, counted, rough_amount

NO_EXPOSURES = (
    "The list has no exposures. Add a column headed “Exposure”, with what each name would owe at default, and one "
    "headed “LGD” where you know the share of it that would be lost."
)
MOST_NAMED = 10

_SOURCES = {
    "historical": "Probabilities are historical: the rate at which US firms with such a share and such debt went "
    "bankrupt within a year.",
    "market": f"Probabilities are those that market spreads imply at a recovery of {CDS_RECOVERY:.0%}. They are "
    "risk-neutral, so the losses are usually overstated.",
    "own": "Probabilities are your own, from the list, and are taken to be over one year.",
}
ONE_FACTOR = (
    "One common factor ties all the names together. Names of one sector or country are no more alike than any others, "
    "so a book that leans on one sector is riskier than it looks here."
)
_GAUSSIAN = "Gaussian"
_LIMITS = (
    ONE_FACTOR,
    "Only defaults within a year count. Downgrades, wider spreads and interest are left out.",
    "Recoveries are fixed. In bad years they fall just as defaults rise, which makes the true tail worse.",
    "The correlation is an assumption, and no price confirms it. The tail depends heavily on it.",
    "The IRB capital is an illustration, at a maturity of 2.5 years. It is no regulatory return.",
)


def loss_of(book: Book) -> PortfolioLoss:
    """Give the loss distribution of a book that has exposures."""
    assert book.positions
    return book.positions.loss()


def confidence_of(book: Book) -> str:
    """Write the book's confidence, such as "99.9%"."""
    return Unit.PERCENT.exact(book.settings.confidence)


def counted_names(book: Book) -> pd.DataFrame:
    """Give a row for each name that counts towards the loss, with the largest part of the shortfall first."""
    names = book.names.dropna(subset="expected_loss")
    return names.sort_values("shortfall_contribution", ascending=False, kind="stable").fillna({"name": "No name"})


def finding(book: Book) -> str:
    """Say what the book can lose."""
    loss = loss_of(book)
    years = Unit.COUNT.show(1 / (1 - book.settings.confidence))
    return (
        f"On {rough_amount(book.exposure)} owed by {counted(len(counted_names(book)), 'names')}, we expect to lose "
        f"{rough_amount(loss.expected_loss)} in a year. In the worst year in {years} we lose at least "
        f"{rough_amount(loss.value_at_risk)}, and such years cost {rough_amount(loss.expected_shortfall)} on average."
    )


def support(book: Book, students_t: Tail | None) -> list[str]:
    """Say who drives that loss and how far the tail can be trusted, and then which probabilities were used."""
    loss = loss_of(book)
    sentences = []
    if loss.expected_shortfall > 0:
        largest = counted_names(book).iloc[0]
        share = largest["shortfall_contribution"] / loss.expected_shortfall
        sentences.append(
            f"The name that weighs most in such a year is {largest['name']}, with {share:.0%} of the loss."
        )
    if students_t:
        fatter_tail = rough_amount(students_t.expected_shortfall)
        sentences.append(f"If defaults cluster more than is usually assumed, such years cost {fatter_tail}.")
    return [" ".join(sentences), _source_sentence(book)]


def _source_sentence(book: Book) -> str:
    """Say which probabilities were used, and for how many of the names if not for all."""
    source = book.probabilities.source
    takes_it = counted_names(book)["probability_source"] == source
    if takes_it.all():
        return _SOURCES[source]
    return f"{_SOURCES[source]} That holds for only {takes_it.sum():,} of the {len(takes_it):,} names."


def headline(book: Book) -> Headline:
    """Give the loss figures."""
    loss = loss_of(book)

    def share(value: float) -> str:
        return f"{Unit.PERCENT.show(value / book.exposure)} of exposure"

    confidence = confidence_of(book)
    return Headline(
        [
            ("Exposure", rough_amount(book.exposure), counted(len(counted_names(book)), "names")),
            ("Expected loss", rough_amount(loss.expected_loss), share(loss.expected_loss)),
            (f"Value at risk, {confidence}", rough_amount(loss.value_at_risk), share(loss.value_at_risk)),
            ("Expected shortfall", rough_amount(loss.expected_shortfall), f"mean loss beyond {confidence}"),
            ("IRB capital", rough_amount(loss.irb_capital), "Basel's, as an illustration"),
        ]
    )


def distribution(book: Book, students_t: Tail | None) -> Chart:
    """Draw the loss distribution, beside Student's t once that is known."""
    confidence = book.settings.confidence
    tails = {_GAUSSIAN: Tail.of(loss_of(book), confidence)}
    if students_t:
        tails["Student's t"] = students_t
    return Chart("The chance of each loss", book_charts.exceedance(tails, confidence))


def has_sectors(book: Book) -> bool:
    """Tell whether the names that count lie in more than one sector."""
    return len(book.sectors) > 1


def shares_chart(book: Book) -> Chart:
    """Draw each sector's share of the exposure and of the shortfall, or each name's if there are no sectors."""
    parts = book.sectors if has_sectors(book) else counted_names(book).set_index("name")
    shares = {
        "Exposure": parts["exposure"] / book.exposure,
        "Shortfall": parts["shortfall_contribution"] / (loss_of(book).expected_shortfall or 1),
    }
    axis = Axis("Share of the whole book (%)", Unit.PERCENT)
    return book_charts.paired_bars("Where the risk lies", pd.DataFrame(shares), axis)


def _loss_cells(book: Book, part: "pd.Series[float]") -> list[Number]:
    share = part["shortfall_contribution"] / (loss_of(book).expected_shortfall or 1)
    return [amount(part["expected_loss"]), amount(part["shortfall_contribution"]), percent(share)]


def contributors(book: Book, most: int = MOST_NAMED) -> Table:
    """List the names with the largest parts of the shortfall, and the rest in one row."""
    names = counted_names(book)
    rows: list[Row] = []
    for _, name in names.iloc[:most].iterrows():
        risk = [amount(name["exposure"]), percent(name["one_year_probability"]), percent(name["lgd"])]
        rows.append([name["name"], *risk, *_loss_cells(book, name)])
    if len(names) > most:
        rest = names.iloc[most:][["exposure", "expected_loss", "shortfall_contribution"]].sum()
        label = counted(len(names) - most, "other names")
        rows.append([label, amount(rest["exposure"]), "", "", *_loss_cells(book, rest)])
    header = ["Name", "Exposure", "1-year default", "Loss given default", "Expected loss", "Part of shortfall", "Share"]
    return Table("The largest contributors", header, rows)


def sectors(book: Book) -> list[Table]:
    """List each sector's exposure and losses, if the list has sectors."""
    if not has_sectors(book):
        return []
    rows: list[Row] = [
        [str(label), count(sector["names"]), amount(sector["exposure"]), *_loss_cells(book, sector)]
        for label, sector in book.sectors.iterrows()
    ]
    return [Table("By sector", ["Sector", "Names", "Exposure", "Expected loss", "Part of shortfall", "Share"], rows)]


def tail_check(book: Book, students_t: Tail | None) -> Table:
    """Set the tail beside Student's t, and beside the same book in very many small names."""
    loss = loss_of(book)
    students_cells: Row = ["Not yet known", ""]
    if students_t:
        students_cells = [amount(students_t.value_at_risk), amount(students_t.expected_shortfall)]
    rows: list[Row] = [
        [f"{_GAUSSIAN}, as above", amount(loss.value_at_risk), amount(loss.expected_shortfall)],
        [f"Student's t, {book.settings.degrees_of_freedom:g} degrees", *students_cells],
        ["Very many small names", amount(loss.large_pool_value_at_risk), ""],
    ]
    note = "Student's t keeps each name's probability and correlation, and makes bad years worse for all at once."
    return Table(f"The tail at {confidence_of(book)}", ["Assumption", "Value at risk", "Shortfall"], rows, note)


def concentration(book: Book) -> Table:
    """Give the measures of how few names the book rests on."""
    loss = loss_of(book)
    shares = counted_names(book)["exposure"].sort_values(ascending=False) / book.exposure
    rows: list[Row] = [
        ["As concentrated as this many equal names", count(loss.effective_names)],
        ["The largest name's share", percent(shares.iloc[0])],
    ]
    if len(shares) > MOST_NAMED:
        rows.append([f"The largest {MOST_NAMED} names' share", percent(shares.iloc[:MOST_NAMED].sum())])
    if has_sectors(book):
        rows.append(["The largest sector's share", percent(book.sectors["exposure"].max() / book.exposure)])
    added = loss.value_at_risk - loss.large_pool_value_at_risk
    rows.append(["Value at risk due to concentration", amount(added, signed=True)])
    return Table("Concentration", ["Measure", "Value"], rows, "Basel's capital takes no account of concentration.")


def method(book: Book) -> Text:
    """State what was assumed."""
    settings = book.settings
    correlation = "Basel's for each name, from 12% to 24%"
    if settings.correlation is not None:
        correlation = Unit.PERCENT.exact(settings.correlation)
    sentences = [
        _source_sentence(book),
        f"The loss follows Vasicek's one-factor model, with no simulation. The asset correlation is {correlation}.",
        f"A name with no loss given default of its own loses {Unit.PERCENT.exact(settings.lgd)}.",
    ]
    if book.probabilities.source == "historical":
        sentences.append(NOT_FOR_FINANCIALS)
    if book.probabilities.source == "market":
        sentences.append("Basel's capital is meant for real-world probabilities, so these overstate it.")
    step = coarse_step(loss_of(book))
    if step:
        sentences.append(f"Losses are counted in steps of {rough_amount(step)}, which limits the tail's precision.")
    return Text("What was assumed", sentences)


def limits_of_the_method() -> Text:
    """State what the method cannot see."""
    return Text("What the method leaves out", _LIMITS)
