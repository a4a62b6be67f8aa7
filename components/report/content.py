"""What the report says, section by section."""

from collections.abc import Callable
from importlib.metadata import version
from typing import NamedTuple

from components.kit import fit_tables, model_form
from components.kit.charts import curves
from components.kit.charts import history as history_charts
from components.kit.items import Chart, Item, Number, Table, Text, bp, money, percent
from components.kit.quote_tables import TABLES
from components.review import assessment as assessment_items
from components.review import comparison, equity_credit, over_time, ratings, stress
from components.review.limits import LIMITS
from components.review.review import Review
from pricing import Case, InputError, estimate
from pricing.analysis.assessment.summary import Summary, summarise
from pricing.analysis.default_fit import current_fit
from pricing.analysis.model_curves import Backdrop
from pricing.analysis.review.ranking import model_risk
from pricing.market.options import option_chain
from pricing.models import Model
from pricing.quantities import Unit, tenor_name


class Section(NamedTuple):
    title: str
    items: list[Item]


class Report(NamedTuple):
    review: Review
    summary: Summary
    front: list[Item]
    sections: list[Section]
    stamp: str


def _front(review: Review) -> list[Item]:
    """The first page, below the summary's sentences."""
    assessment = review.assessment
    items: list[Item] = [assessment_items.headline(assessment, review.case, review.entries)]
    items += assessment_items.side_by_side(assessment)
    if not assessment.evidence.empty:
        items.append(assessment_items.evidence_table(assessment))
    if assessment.lead:
        items.append(assessment_items.methods(assessment))
    if assessment.warnings:
        items.append(Text("Before you rely on it", assessment.warnings))
    return items


_PREMIUMS = {
    "quarterly": "quarterly",
    "stepped": "quarterly, discounted on a stepped curve as in Barone (2011)",
    "continuous": "continuous",
    "isda": "the standard contract's",
}


def _market_data(review: Review) -> list[Item]:
    case = review.case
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
    if review.assessment.basis == "cds":
        items.append(assessment_items.recovery_table(case))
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


def _best_model(review: Review) -> Model | None:
    """The model that best explains the headline, if any counts."""
    counted = [entry.model for entry in review.entries if entry.counts]
    estimated = [model for model in counted if model and model.key == review.case.estimation.model]
    if review.assessment.basis == "equity" and estimated:
        return estimated[0]
    return counted[0] if counted else None


def _parameter_table(model: Model) -> Table:
    rows: list[list[Number | str]] = []
    for declared, value in model_form.numbers(type(model), model.values()).items():
        rows.append([declared.label, declared.show(value) if isinstance(value, str) else Number(value, declared.unit)])
    return Table(f"Parameters of {model.label}", ["Parameter", "Value"], rows)


def _fit(review: Review) -> list[Item]:
    case = review.case
    model = _best_model(review)
    if model is None:
        return [Text("", [model_risk(review.entries)])] if review.entries else []
    if review.entries[0].fitted_to == ("history",):
        estimated = estimate(case, model.key)
        return [
            Chart("Implied assets against the barrier", history_charts.assets(estimated)),
            Chart("Distance to default", history_charts.distance(estimated)),
            _parameter_table(model),
        ]

    backdrop = Backdrop.of(case)
    items: list[Item] = [Chart(f"CDS spreads in {model.label}", curves.term_structure(model, "spread", backdrop))]
    if backdrop.smiles:
        items.append(Chart(f"Option volatilities in {model.label}", curves.smile(model, backdrop, quoted_only=True)))
    fit = current_fit(type(model), case)
    if fit is None:
        return [*items, _parameter_table(model)]
    items += [fit_tables.parameters(fit), fit_tables.quotes(fit)]
    if fit.warnings:
        items.append(Text("What this fit leaves open", fit.warnings))
    return items


def _stress(review: Review) -> list[Item]:
    try:
        return stress.results(review)
    except InputError as error:
        return [Text(f"No result with {stress.described(review.case.review.shock)}", [error.plain])]


def _notes(review: Review) -> list[Item]:
    notes = review.case.review.notes
    return [Text("", notes.splitlines())] if notes.strip() else []


def _limits(review: Review) -> list[Item]:
    limits = Text("Limits of this report", [*LIMITS, *review.case.assumptions()])
    model = _best_model(review)
    if model is None:
        return [limits]
    return [
        Text(f"What {model.label} assumes", model.description.assumes),
        Text("When not to use it", model.description.avoid),
        limits,
    ]


SECTIONS: dict[str, tuple[str, Callable[[Review], list[Item]]]] = {
    "data": ("Market data", _market_data),
    "fit": ("The fit", _fit),
    "models": ("Models compared", comparison.models),
    "equity": ("Equity against credit", equity_credit.equity_against_credit),
    "ratings": ("Ratings", ratings.against_ratings),
    "dates": ("Over time", lambda review: over_time.dates(review.case)),
    "stress": ("Stress", _stress),
    "notes": ("Analyst's notes", _notes),
    "limits": ("Assumptions and limits", _limits),
}


def report(case: Case, *, whole: bool = False) -> Report:
    """The report of a case that has been `compared`. Unless `whole`, it has the sections that the case asks for."""
    review = Review.of(case)
    if not any(market.explanation for market in review.assessment.markets):
        raise InputError("The case has no CDS quotes, option quotes, share history or volatility to review.")
    sections = []
    for key, (title, build) in SECTIONS.items():
        items = build(review) if whole or key not in case.review.left_out else []
        if items:
            sections.append(Section(title, items))
    stamp = f"Firmlens {version('firmlens')} · inputs {case.fingerprint(whole=True)}"
    return Report(review, summarise(review.assessment, case), _front(review), sections, stamp)
