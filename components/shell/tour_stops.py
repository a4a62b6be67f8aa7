"""What the guided tour says. Lehman's events are history, and every figure is the assessment's."""

from functools import cache
from typing import NamedTuple

from pricing import Case
from pricing.analysis.assessment.cds import cds_evidence
from pricing.analysis.phrases import whole_percent
from pricing.market.case import COMPLETE
from pricing.quantities import Unit


class Stop(NamedTuple):
    """One step of the tour: the example and the page that it opens, and a story whose blanks `figures` fills."""

    example: str
    title: str
    story: str
    address: str = "/"


_GM = "gm-2011-04-18"

STOPS = (
    Stop(
        "lehman-2007-07-10",
        "July 2007: calm",
        "The share trades at {price}, and five years of protection costs {five_year_spread}. "
        "The CDS curve rises with the years, as a healthy firm's does. "
        "It prices a {five_year_default} risk-neutral chance of default within five years.",
    ),
    Stop(
        "lehman-2008-06-12",
        "June 2008: doubt",
        "Bear Stearns has been rescued, and Lehman has just announced its first quarterly loss as a public company. "
        "The share is down to {price}. "
        "The curve has turned over: one year now costs {one_year_spread}, and five years {five_year_spread}. "
        "The risk-neutral chance of default within five years has risen to {five_year_default}.",
    ),
    Stop(
        "lehman-2008-09-12",
        "September 2008: the last Friday",
        "The share closes at {price}, and one year of protection costs {one_year_spread}. "
        "The CDS put risk-neutral default at {one_year_default} within a year and {five_year_default} within five. "
        "Lehman filed for bankruptcy on the Monday.",
    ),
    Stop(
        "lehman-2008-09-12",
        "What the quotes could not tell",
        "A spread is roughly the chance of default times the loss, and quotes cannot separate the two. The headline "
        "assumes that creditors recover {recovery}. With {range_over}, it is anywhere from {low} to {high}. "
        "October's auction set the recovery at 8.625%, below any of those. That is why every figure here comes with "
        "a range, and with the assumption behind it.",
    ),
    Stop(
        _GM,
        "One model, every market",
        "This is General Motors in 2011. One model prices both the CDS and the options: the lines are the model, and "
        "the dots are quotes. Drag Volatility or a hazard, and watch the curves leave the quotes. Reset brings the fit "
        "back. This model has no assets, so the third chart borrows another's.",
        "/explore?model=hurd-yi-term",
    ),
    Stop(
        _GM,
        "How firm is the fit?",
        "A fit comes with its misses, and with the parameters that the quotes cannot pin down. Its range of default "
        "covers every fit that is nearly as good as the best.",
        "/calibrate?model=hurd-yi-term",
    ),
    Stop(
        _GM,
        "Do the models agree?",
        "The CDS give {five_year_default} with no model. Here every model has been fitted to the same quotes. Only "
        "those that match them, at a believable recovery, count towards the range.",
        "/compare",
    ),
    Stop(
        COMPLETE,
        "Your own files",
        "This simulated company was read from six CSV files, with no set-up. Vendors' exports work in the same way: "
        "drop them here, and Firmlens says how it read each. The button on the left gives you these six to try.",
        "/data",
    ),
    Stop(
        COMPLETE,
        "The share against the CDS",
        "With CDS curves and share prices over many days, you can see how far the spread moves when the share falls. "
        "The green line is Merton's quick reading of each day, which runs low for a sound firm, so read its moves. The "
        "report's figure from the share is a fuller estimate. Click a date to open that day as a case.",
        "/history?view=days",
    ),
    Stop(
        COMPLETE,
        "If the share falls",
        "Five years of protection costs {five_year_spread} today. The page opens on a sell-off, and shows the spread "
        "afterwards with its range. Drag the share price, the rates or the debt, or try another preset.",
        "/stress",
    ),
    Stop(
        COMPLETE,
        "The whole book",
        "A list of names with exposures gives the expected loss, the loss in a very bad year, and who drives it. The "
        "other views add a scenario and your own limits. Once a list is saved, a later one can be compared with it.",
        "/watchlist?view=book",
    ),
    Stop(
        COMPLETE,
        "The committee's paper",
        "The first page stands alone: the finding, our exposure, what has changed, three caveats and the analyst's "
        "advice. With a name under Prepared by, you can table it: the library then keeps this very PDF.",
        "/report",
    ),
)


@cache
def figures(example: str) -> dict[str, str]:
    """Work out the numbers that a stop's story names."""
    case = Case.example(example)
    spreads = {quote.tenor: quote.spread for quote in case.cds}
    cds = cds_evidence(case)
    one_year = cds.at(1.0)
    five_years = cds.at(5.0)
    assert one_year and one_year.value and five_years and five_years.value
    return {
        "price": f"${Unit.MONEY.show(case.share_price)}",
        "one_year_spread": Unit.BP.show(spreads[1]),
        "five_year_spread": Unit.BP.show(spreads[5]),
        "recovery": whole_percent(case.recovery),
        "one_year_default": whole_percent(one_year.value),
        "five_year_default": whole_percent(five_years.value),
        "low": whole_percent(five_years.low),
        "high": whole_percent(five_years.high),
        "range_over": five_years.range_over,
    }
