"""What the report says, section by section."""

from collections.abc import Callable
from importlib.metadata import version
from typing import NamedTuple

from components import fit_results, fitting
from components.charts import curves, fits
from components.charts import history as history_charts
from components.quote_tables import TABLES
from components.review import comparison, stress
from components.review.items import Chart, Headline, Item, Number, Table, Text, bp, money, percent
from pricing import Case, InputError
from pricing.analysis.history import rolling_probability
from pricing.analysis.profile import Backdrop
from pricing.analysis.review.comparison import model_range
from pricing.analysis.review.finding import Finding, finding
from pricing.analysis.review.stress import firm_to_stress
from pricing.analysis.verdict import percent_range, whole_percent
from pricing.market.options import option_chain
from pricing.quantities import Unit, tenor_name

LIMITS = (
    "No model here has been back-tested against real defaults.",
    "Fitted probabilities are risk-neutral. Real-world ones rest on an assumed risk premium.",
    "A range over fits is an inner estimate, and a range over models is not a confidence interval.",
    "Quotes are taken as given. Liquidity, counterparty risk and the choice of bond to deliver are ignored.",
)


class Section(NamedTuple):
    title: str
    items: list[Item]


class Report(NamedTuple):
    case: Case
    finding: Finding
    front: list[Item]
    sections: list[Section]
    stamp: str


def _front(case: Case, found: Finding) -> list[Item]:
    if found.fit:
        years, chance, span, basis = (
            5.0,
            found.fit.probability,
            found.fit.probability_range,
            "among fits nearly as good",
        )
        charts = [Chart("Chance of default", fits.probability(found.fit, Backdrop.of(case)))]
    else:
        assert found.estimate
        years = found.estimate.long_horizon()
        chance, low, high = found.estimate.probability(years)
        span, basis = (low, high), "95% interval"
        charts = [
            Chart(
                "Default probability, as known on each day",
                history_charts.rolling(found.estimate, rolling_probability(case)),
            )
        ]
    models = model_range(found.entries, years)
    figures = [
        (f"{years:g}-year default probability", whole_percent(chance), "risk-neutral"),
        ("Its range", percent_range(*span), basis),
        ("Over models", percent_range(*models) if models else "No range", "that fit acceptably"),
        ("Recovery", whole_percent(found.model.recovery_rate()), "of face value"),
    ]
    return [Headline(figures), Text("Before you rely on it", [*found.warnings, LIMITS[0]]), *charts]


_PREMIUMS = {
    "quarterly": "quarterly",
    "stepped": "quarterly, discounted on a stepped curve as in Barone (2011)",
    "continuous": "continuous",
    "isda": "the standard contract's",
}


def _market_data(case: Case, found: Finding) -> list[Item]:
    facts: list[list[Number | str]] = [
        [q.label, Number(value, q.unit)]
        for name, q in Case.quantities.items()
        if (value := getattr(case, name)) is not None
    ]
    items: list[Item] = [Chart(table.title, table.chart(case)) for name, table in TABLES.items() if getattr(case, name)]
    items.append(Table("The issuer", ["Fact", "Value"], facts, case.provenance()))
    if case.cds:
        rows: list[list[Number | str]] = [[tenor_name(q.tenor), bp(q.spread)] for q in case.par_quotes()]
        items.append(Table("CDS quotes", ["Tenor", "Par spread"], rows, f"Premiums: {_PREMIUMS[case.convention]}."))
    if case.options:
        expiries = option_chain(case).expiries.itertuples()
        rows = [
            [tenor_name(e.maturity), Number(e.quoted, Unit.COUNT), Number(e.used, Unit.COUNT), money(e.forward)]
            for e in expiries
        ]
        items.append(Table("Option quotes", ["Expiry", "Quoted", "Used", "Forward"], rows))
    if case.rates:
        items.append(
            Table("Zero rates", ["Tenor", "Rate"], [[tenor_name(r.tenor), percent(r.rate)] for r in case.rates])
        )
    return items


def _fit(case: Case, found: Finding) -> list[Item]:
    model, backdrop = found.model, Backdrop.of(case)
    if fit := found.fit:
        return [
            Chart(fitting.chart_title(fit, case, "cds"), curves.term_structure(model, "spread", backdrop)),
            Chart(fitting.chart_title(fit, case, "options"), curves.smile(model, backdrop, quoted_only=True)),
            fit_results.parameters(fit),
            fit_results.quotes(fit),
        ]
    assert found.estimate
    values: list[list[Number | str]] = [
        [p.label, p.show(v) if isinstance(v := getattr(model, p.name), str) else Number(v, p.unit)]
        for p in model.parameters()
    ]
    return [
        Chart("Implied assets against the barrier", history_charts.assets(found.estimate)),
        Chart("Distance to default", history_charts.distance(found.estimate)),
        Table(f"Parameters of {model.label}", ["Parameter", "Value"], values),
    ]


def _stress(case: Case, found: Finding) -> list[Item]:
    try:
        return stress.results(case, firm_to_stress(case))
    except InputError as error:
        return [Text(f"No result with {stress.described(case.review.shock)}", [error.plain])]


def _limits(case: Case, found: Finding) -> list[Item]:
    model = found.model
    return [
        Text(f"What {model.label} assumes", [*model.account.assumes, *case.assumptions()]),
        Text("When not to use it", model.account.avoid),
        Text("Limits of this report", LIMITS),
    ]


SECTIONS: dict[str, tuple[str, Callable[[Case, Finding], list[Item]]]] = {
    "data": ("Market data", _market_data),
    "fit": ("The fit", _fit),
    "models": ("Models compared", comparison.models),
    "equity": ("Equity against credit", comparison.equity_against_credit),
    "ratings": ("Ratings", comparison.against_ratings),
    "dates": ("Over time", lambda case, _: comparison.dates(case)),
    "stress": ("Stress", _stress),
    "notes": (
        "Analyst's notes",
        lambda case, _: [Text("", case.review.notes.splitlines())] if case.review.notes.strip() else [],
    ),
    "limits": ("Assumptions and limits", _limits),
}


def report(case: Case, *, whole: bool = False) -> Report:
    """The comparison must be current. Unless it is to be `whole`, it has the sections that the case asks for."""
    found = finding(case)
    wanted = [entry for key, entry in SECTIONS.items() if whole or key not in case.review.left_out]
    sections = [Section(title, items) for title, build in wanted if (items := build(case, found))]
    stamp = f"Firmlens {version('firmlens')} · inputs {case.fingerprint(whole=True)}"
    return Report(case, found, _front(case, found), sections, stamp)
